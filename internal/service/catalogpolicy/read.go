package catalogpolicy

import (
	"context"
	"fmt"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

func read(ctx context.Context, call lifecycle.Call, state *model) error {
	s, err := readSurvey(ctx, call, state.rules(), state, asFirstRead)
	if err != nil {
		return lifecycle.Partial(err) // No one request's 404 means that the policy is gone.
	}
	state.record(s)
	return nil
}

func hasNow(ctx context.Context, call lifecycle.Call, state model) (ledger.Associations, error) {
	s, err := readSurvey(ctx, call, state.rules(), &state, asFirstRead)
	if err != nil {
		return nil, err
	}
	return associationsOf(s.Facts), nil
}

// warnOfUnusedName lets the import go on, since a policy that gives only groups by ID leaves no mark.
func warnOfUnusedName(ctx context.Context, call lifecycle.Call, key model) error {
	now, err := call.Cloud.Inventory.Recent(ctx, catalog.Project{})
	if name := key.Name.ValueString(); err == nil && !slices.ContainsFunc(now.Groups, func(g keystone.EndpointGroup) bool { return policy.OwnerOf(g) == name }) {
		call.Diagnostics.AddWarning(fmt.Sprintf("No endpoint group has the mark of the policy %q", name),
			"That is right for a policy that gives only groups by ID. Otherwise check the name, whose case counts.")
	}
	return err
}

// age says which list of projects will do.
type age bool

const (
	asFirstRead age = false
	// asNow is for an apply, in which other providers may have made projects.
	asNow age = true
)

// readSurvey applies rules to the cloud. state is nil for a creation.
func readSurvey(ctx context.Context, call lifecycle.Call, r rules, state *model, projects age) (*survey, error) {
	shared := reader{Directory: call.Cloud.Directory, call: call, projects: projects, wholeCloud: r.DomainID+r.DomainName == ""}
	f, err := policy.Cloud{Client: call.Cloud.Client, EmptyIfNoFilter: call.Cloud.Options.EmptyIfNoFilter, Reader: shared}.
		Read(ctx, r.Policy, policy.ReadOpts{Earlier: state.earlier(), OnlyNew: call.OnlyNewProjects})
	if err != nil {
		return nil, err
	}
	return &survey{Plan: r.Plan(f), rules: r}, nil
}

// reader gives a policy the reads that all the resources of a run share.
type reader struct {
	*cloud.Directory
	call     lifecycle.Call
	projects age
	// wholeCloud says that the projects which are asked about are nearly all that there are.
	wholeCloud bool
}

// Catalog reads anew in what may be an apply.
func (r reader) Catalog(ctx context.Context) (_ catalog.Cloud, err error) {
	var now *cloud.Snapshot
	if r.call.Refreshing() {
		now, err = r.call.Cloud.Inventory.Recent(ctx, catalog.Project{})
	} else {
		now, err = r.call.Cloud.Inventory.Fresh(ctx)
	}
	if err != nil {
		return catalog.Cloud{}, err
	}
	return now.Cloud, nil
}

func (r reader) Projects(ctx context.Context, domainID string) ([]keystone.TaggedProject, error) {
	if r.projects == asNow {
		r.ForgetProjects(domainID)
	}
	return r.CachedProjects(ctx, domainID)
}

func (r reader) Members(ctx context.Context, groupID string) ([]keystone.Project, error) {
	ids, err := r.call.Cloud.Memberships.EndpointGroups.Projects(ctx, groupID)
	return field.Map(ids, r.Seen), err
}

func (r reader) MembersAmong(ctx context.Context, groupIDs, projectIDs []string) (map[string][]string, error) {
	return r.call.Cloud.Memberships.CachedMembers(ctx, groupIDs, projectIDs, r.wholeCloud)
}

func (r reader) DirectAmong(ctx context.Context, endpointIDs, projectIDs []string) (map[string][]string, error) {
	return r.call.Cloud.Memberships.CachedDirect(ctx, endpointIDs, projectIDs)
}
