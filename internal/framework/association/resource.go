// Package association holds what endpoint filtering and service provider
// filtering have in common: associations with projects, and lookups of groups.
package association

import (
	"cmp"
	"context"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
)

// Kind describes the association of a project with one kind of target.
type Kind struct {
	// Target is as in "endpoint_group", which gives the resource
	// keystone_project_endpoint_group its argument endpoint_group_id.
	Target      string
	Description string
	Extension   keystone.Extension
	// Otherwise is that of [lifecycle.Resource].
	Otherwise string
	Relation  func(*reads.Memberships) *reads.Relation
	// Link, if set, says what the target is to a catalog, and so turns on the ledger and the checks.
	Link func(targetID string) assoc.Link
	// Gone, if set, follows a read that finds no association.
	Gone func(m *reads.Memberships, ctx context.Context, projectID string) error
}

// The model is an object, since the name of one attribute varies.

func (k Kind) ends(m types.Object) (projectID, targetID string) {
	attributes := m.Attributes()
	return attributes["project_id"].(types.String).ValueString(), attributes[k.Target+"_id"].(types.String).ValueString()
}

func setID(m *types.Object, id types.String) {
	attributes := m.Attributes()
	attributes["id"] = id
	*m = types.ObjectValueMust(m.AttributeTypes(context.Background()), attributes)
}

// identify sets the ID, and returns its parts.
func (k Kind) identify(m *types.Object) (projectID, targetID string) {
	projectID, targetID = k.ends(*m)
	setID(m, types.StringValue(projectID+"/"+targetID))
	return projectID, targetID
}

// New returns the resource.
func (k Kind) New() resource.Resource {
	target := k.Target + "_id"
	described := lifecycle.Resource[types.Object]{
		Name:        "project_" + k.Target,
		Description: k.Description,
		Extension:   k.Extension,
		Otherwise:   k.Otherwise,
		Key:         []string{"project_id", target},
		Attributes: map[string]schema.Attribute{
			"id":         field.ID("`project_id` and `" + target + "`, joined by a slash."),
			"project_id": field.Key("The project's ID."),
			target:       field.Key("The " + strings.ReplaceAll(k.Target, "_", " ") + "'s ID."),
		},
		Create: func(ctx context.Context, call lifecycle.Call, plan *types.Object) error {
			projectID, targetID := k.identify(plan)
			return k.Relation(call.Cloud.Memberships).Add(ctx, projectID, targetID)
		},
		Read: k.read,
		Delete: func(ctx context.Context, call lifecycle.Call, state types.Object) error {
			projectID, targetID := k.ends(state)
			return k.Relation(call.Cloud.Memberships).Remove(ctx, projectID, targetID)
		},
	}
	if k.Link != nil {
		inCatalog{k}.describe(&described)
	}
	return described.New()
}

func (k Kind) read(ctx context.Context, call lifecycle.Call, state *types.Object) error {
	projectID, targetID := k.identify(state)
	exists, err := k.Relation(call.Cloud.Memberships).Has(ctx, projectID, targetID)
	if err != nil || exists {
		return err
	}
	if k.Gone != nil {
		err = k.Gone(call.Cloud.Memberships, ctx, projectID)
	}
	return cmp.Or(err, keystone.ErrNotFound)
}
