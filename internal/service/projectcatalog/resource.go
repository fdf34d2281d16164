package projectcatalog

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

type owned struct {
	ID types.String `tfsdk:"id"`
	selection
	Accepted types.Set `tfsdk:"accepted_findings"`
}

func (m *owned) set(project catalog.Project) {
	m.ID = m.ProjectID
	m.GroupIDs, m.EndpointIDs = field.SetLike(m.GroupIDs, project.GroupIDs), field.SetLike(m.EndpointIDs, project.EndpointIDs)
}

// Resources are the area's resources.
func Resources() []func() resource.Resource {
	return []func() resource.Resource{lifecycle.Resource[owned]{
		Name: "project_catalog",
		Description: "Owns all of one project's endpoint and endpoint group associations: any other shows as drift and is removed. " +
			"So do not use `keystone_project_endpoint` or `keystone_project_endpoint_group` on the same project, and keep it out of the scope of a `keystone_catalog_policy`. " +
			"A new one takes over what the project has, and its plan says what it will remove.\n\n" +
			"The plan shows what the project gains and loses, and warns of filters that backfire. " +
			"Apply adds before it removes, and adds what brings the identity endpoint first, " +
			"so that the project neither gets the whole catalog nor loses Keystone midway.",
		Extension: keystone.ExtensionEndpointFilter,
		Key:       []string{"project_id"},
		Attributes: map[string]schema.Attribute{
			"id":                 field.ID("The same as `project_id`."),
			"project_id":         field.Key("The project's ID."),
			"endpoint_group_ids": field.OptionalIDs("The IDs of the project's endpoint groups."),
			"accepted_findings":  field.AcceptedFindings("catalogs.md#what-is-caught", codes.OfCatalogs.Acceptable()),
			"endpoint_ids":       field.OptionalIDs("The IDs of the project's direct endpoints."),
		},
		Create:   create,
		Read:     read,
		Update:   update,
		Delete:   destroy,
		HandOver: handOver,
		Owner: &lifecycle.Owner[owned]{
			Has:         func(state owned) assoc.Associations { return associations(state.sdk()) },
			Claim:       claim,
			ForceUpdate: func(plan *owned) { plan.ID = types.StringUnknown() },
		},
		ListDescription: "Finds each project that has an association, as `domain/name`, except those that have a group which a policy has made. " +
			"It cannot tell that a policy has a group in its `endpoint_group_ids`.",
		List: func(ctx context.Context, call lifecycle.Call) ([]lifecycle.Found, error) {
			all, err := call.Cloud.Adoptable(ctx)
			return field.Map(all.Projects, func(p catalog.Project) lifecycle.Found {
				return lifecycle.Found{Key: []string{p.ID}, Name: call.Cloud.Directory.Path(ctx, p.ID)}
			}), err
		},
		Accepted: func(m owned) types.Set { return m.Accepted },
		Review:   review,
		Verify: func(ctx context.Context, call lifecycle.Call, key owned) error {
			call.Checks.ImportedProject(ctx, key.ProjectID.ValueString())
			return nil
		},
		Inspect: func(ctx context.Context, call lifecycle.Call, state owned) {
			call.Checks.StandingProject(ctx, state.sdk())
		},
	}.New}
}

// current returns the project as the server has it.
func (m owned) current(ctx context.Context, call lifecycle.Call) (catalog.Project, error) {
	project, err := call.Cloud.Memberships.CachedProject(ctx, m.ProjectID.ValueString())
	gone := func(endpointID string) bool { return !slices.Contains(project.EndpointIDs, endpointID) }
	if err == nil && slices.ContainsFunc(field.Strings(m.EndpointIDs), gone) {
		err = call.Cloud.Memberships.ClearDangling(ctx, project.ID)
	}
	return project, err
}

func read(ctx context.Context, call lifecycle.Call, state *owned) error {
	project, err := state.current(ctx, call)
	state.set(project)
	return err
}

func claim(_ lifecycle.Call, state *owned, plan owned) ledger.Claim {
	var current catalog.Project
	if state != nil {
		current = state.sdk()
	}
	wanted := plan.sdk()
	if plan.GroupIDs.IsUnknown() || plan.EndpointIDs.IsUnknown() {
		wanted.GroupIDs = append(wanted.GroupIDs, "")
	}
	claim := claimOf(current, wanted)
	if state != nil && current.ID != wanted.ID {
		claim.Action = ledger.Replace
	}
	return claim
}

func create(ctx context.Context, call lifecycle.Call, plan *owned) error {
	current, err := call.Cloud.Memberships.CachedProject(ctx, plan.ProjectID.ValueString())
	if err != nil {
		return err
	}
	reached, err := converge(ctx, call, ledger.Create, current, plan.sdk())
	plan.set(reached)
	// After an interrupt nobody knows whether the first write was made.
	if err == nil || (slices.Equal(assoc.Links(reached), assoc.Links(current)) && ctx.Err() == nil) {
		return err
	}
	return lifecycle.Unfinished(err)
}

func update(ctx context.Context, call lifecycle.Call, state owned, plan *owned) error {
	current, err := state.current(ctx, call)
	if err != nil {
		return err
	}
	reached, err := converge(ctx, call, ledger.Update, current, plan.sdk())
	plan.set(reached)
	return lifecycle.Partial(err)
}

// handOver tears nothing down for a successor on the same project, which would open it for a moment.
func handOver(ctx context.Context, call lifecycle.Call, state, successor owned) error {
	if !successor.ProjectID.Equal(state.ProjectID) {
		return destroy(ctx, call, state)
	}
	return nil
}

func destroy(ctx context.Context, call lifecycle.Call, state owned) error {
	current, err := state.current(ctx, call)
	if err != nil {
		return err
	}
	_, err = converge(ctx, call, ledger.Delete, current, catalog.Project{ID: current.ID})
	return lifecycle.Partial(err)
}

func review(ctx context.Context, call lifecycle.Call, state, plan *owned) {
	var before catalog.Project
	if state != nil {
		before = state.sdk()
	}
	// Terraform plans a replacement twice, but shows only the first plan's warnings.
	if state != nil && (plan == nil || !plan.ProjectID.Equal(state.ProjectID)) {
		call.Checks.DestroyedProject(ctx, before, call.Shared[before.ID])
		before = catalog.Project{}
	}
	if plan != nil && before.ID == "" {
		projectID := plan.ProjectID.ValueString()
		call.Checks.NewProjectCatalog(ctx, projectID, claim(call, nil, *plan).Wants[projectID])
	}
	switch {
	case plan == nil:
	case field.Known(plan.GroupIDs) && field.Known(plan.EndpointIDs):
		call.Checks.ChangedProject(ctx, before, plan.sdk())
	default:
		call.Checks.Postpone()
	}
}
