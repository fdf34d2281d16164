// Package association holds what endpoint filtering and service provider
// filtering have in common: associations with projects, and lookups of groups.
package association

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Kind describes the association of a project with one kind of target.
type Kind struct {
	// Target is as in "endpoint_group", which gives the resource
	// keystone_project_endpoint_group its argument endpoint_group_id.
	Target      string
	Description string
	Extension   keystone.Extension
	Relation    func(*cloud.Session) *cloud.Relation
	// Link, if set, says what the target is to a catalog, and so turns on the checks.
	Link func(targetID string) cloud.Link
	// Gone, if set, follows a read that finds no association.
	Gone func(s *cloud.Session, ctx context.Context, projectID string) error
}

// New returns the resource. Its model is an object, since the name of one attribute varies.
func (k Kind) New() resource.Resource {
	target := k.Target + "_id"
	ends := func(m types.Object) (projectID, targetID string) {
		attributes := m.Attributes()
		return attributes["project_id"].(types.String).ValueString(), attributes[target].(types.String).ValueString()
	}
	withID := func(ctx context.Context, m *types.Object) {
		projectID, targetID := ends(*m)
		*m = types.ObjectValueMust(m.AttributeTypes(ctx), map[string]attr.Value{
			"id": types.StringValue(projectID + "/" + targetID), "project_id": types.StringValue(projectID), target: types.StringValue(targetID),
		})
	}

	described := lifecycle.Resource[types.Object]{
		Name:        "project_" + k.Target,
		Description: k.Description,
		Extension:   k.Extension,
		Key:         []string{"project_id", target},
		Attributes: map[string]schema.Attribute{
			"id":         field.ID("`project_id` and `" + target + "`, joined by a slash."),
			"project_id": field.Key("The project's ID."),
			target:       field.Key("The " + strings.ReplaceAll(k.Target, "_", " ") + "'s ID."),
		},
		Create: func(ctx context.Context, call lifecycle.Call, plan *types.Object) error {
			withID(ctx, plan)
			projectID, targetID := ends(*plan)
			return k.Relation(call.Session).Add(ctx, projectID, targetID)
		},
		Read: func(ctx context.Context, call lifecycle.Call, state *types.Object) error {
			withID(ctx, state)
			projectID, targetID := ends(*state)
			exists, err := k.Relation(call.Session).Has(ctx, projectID, targetID)
			if err != nil || exists {
				return err
			}
			if k.Gone != nil {
				err = k.Gone(call.Session, ctx, projectID)
			}
			return cmp.Or(err, keystone.ErrNotFound)
		},
		Delete: func(ctx context.Context, call lifecycle.Call, state types.Object) error {
			projectID, targetID := ends(state)
			return k.Relation(call.Session).Remove(ctx, projectID, targetID)
		},
	}
	if k.Link == nil {
		return described.New()
	}
	described.Inspect = func(ctx context.Context, call lifecycle.Call, state types.Object) {
		projectID, targetID := ends(state)
		call.Checks.StandingAssociation(ctx, call.Diagnostics, projectID, k.Link(targetID))
	}
	described.Review = func(ctx context.Context, call lifecycle.Call, state, plan *types.Object) {
		var gone, made cloud.Move
		if state != nil {
			projectID, targetID := ends(*state)
			gone = cloud.Move{ProjectID: projectID, Remove: []cloud.Link{k.Link(targetID)}}
		}
		if plan != nil {
			projectID, targetID := ends(*plan)
			made = cloud.Move{ProjectID: projectID, Add: []cloud.Link{k.Link(targetID)}}
		}
		if made.ProjectID == gone.ProjectID { // A replacement within one project is one move.
			made.Remove, gone.Remove = gone.Remove, nil
		}
		for _, move := range slices.DeleteFunc([]cloud.Move{gone, made}, cloud.Move.Empty) {
			call.Checks.ChangedAssociation(ctx, call.Diagnostics, move)
		}
	}
	return described.New()
}
