package catalogpolicy

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/words"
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

// refuseUnusedName stops the import of a name that no group has for its mark.
func refuseUnusedName(ctx context.Context, call lifecycle.Call, key model) error {
	now, err := call.Cloud.Inventory.Recent(ctx, catalog.Project{})
	if err != nil {
		return err
	}
	names := ledger.Except(field.Map(now.Groups, policy.OwnerOf), []string{""})
	if slices.Contains(names, key.Name.ValueString()) {
		return nil
	}
	others := "No policy has made a group in this cloud."
	if names != nil {
		others = "The policies that have groups are " + words.Some(field.Map(names, strconv.Quote)) + ". Case counts."
	}
	return fmt.Errorf("no endpoint group has the mark of this name. %s\n\n"+
		"A policy that gives only groups by ID leaves no mark, and needs no import: create it, and it writes only what differs", others)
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
	if r.call.IsPlan() {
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

// applyReader is the reader of [policy.Cloud.Apply].
type applyReader struct{ reader }

// Members uses no earlier list, since a group is deleted on the strength of it.
func (r applyReader) Members(ctx context.Context, groupID string) ([]keystone.Project, error) {
	return keystone.Collect(r.call.Cloud.Client.EndpointGroups.Projects(ctx, groupID))
}
