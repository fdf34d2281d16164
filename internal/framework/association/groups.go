package association

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Groups finds groups of either kind for their data sources.
type Groups[G any] struct {
	Client interface {
		Get(ctx context.Context, id string) (*G, error)
		List(ctx context.Context, opts keystone.GroupListOpts) iter.Seq2[G, error]
		ListForProject(ctx context.Context, projectID string) iter.Seq2[G, error]
	}
	ID, Name func(G) string
}

// One returns the group with the ID, or else the only group with the name.
func (g Groups[G]) One(ctx context.Context, id, name types.String) (*G, error) {
	if !id.IsNull() {
		return g.Client.Get(ctx, id.ValueString())
	}
	found, err := g.Many(ctx, GroupQuery{Name: name})
	switch {
	case err != nil:
		return nil, err
	case len(found) == 0:
		return nil, fmt.Errorf("no group is named %s", name)
	case len(found) > 1:
		return nil, fmt.Errorf("%d groups are named %s; give one of their IDs instead: %q", len(found), name, field.Map(found, g.ID))
	}
	return &found[0], nil
}

// GroupQuery holds the arguments of a data source that lists groups.
type GroupQuery struct {
	Name      types.String `tfsdk:"name"`
	ProjectID types.String `tfsdk:"project_id"`
}

// GroupQueryAttributes are those of a [GroupQuery], and its results under a name.
func GroupQueryAttributes(results string, group field.Attributes) field.Attributes {
	return field.Attributes{
		"name":       field.Filter("Only the groups with exactly this name.", field.NotBlank),
		"project_id": field.Filter("Only the groups that this project has.", field.IsID),
		results:      field.List("The groups, in order of ID.", group),
	}
}

// Many returns the groups that answer a query, in order of ID.
func (g Groups[G]) Many(ctx context.Context, query GroupQuery) ([]G, error) {
	name := query.Name.ValueString()
	list := g.Client.List(ctx, keystone.GroupListOpts{Name: name})
	if !query.ProjectID.IsNull() {
		list = g.Client.ListForProject(ctx, query.ProjectID.ValueString())
	}
	found, err := field.Results(list, g.ID, func(group G) G { return group })
	return slices.DeleteFunc(found, func(group G) bool { return name != "" && g.Name(group) != name }), err
}
