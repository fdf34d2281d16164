package catalogpolicy

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

func read(ctx context.Context, call lifecycle.Call, state *model) error {
	s, err := readSurvey(ctx, call, state.rules(), state, asFirstRead)
	if err != nil {
		return lifecycle.Partial(err) // No one request's 404 means that the policy is gone.
	}
	state.record(s)
	state.Document = state.document()
	return nil
}

func hasNow(ctx context.Context, call lifecycle.Call, state model) (assoc.Associations, error) {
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
	names := sets.Except(field.Map(now.Groups, policy.OwnerOf), []string{""})
	if slices.Contains(names, key.Name.ValueString()) {
		return nil
	}
	others := "No policy has made a group in this cloud."
	if names != nil {
		others = "The policies that have groups are " + words.Some(field.Map(names, strconv.Quote)) + ". Case counts."
	}
	return fmt.Errorf("no endpoint group was made by a policy of this name. %s\n\n"+
		"A policy that has only endpoint_group_ids makes no group, and needs no import: create it, and it writes only what differs", others)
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
	shared := &reads.PolicyReader{
		Session: call.Cloud.Session, WholeCloud: reads.IsWholeCloud(r.Selectors()), FreshProjects: projects == asNow,
		FreshCatalog: !call.IsPlan(), // In an apply, other providers may have made endpoints.
	}
	f, err := policy.Cloud{Client: call.Cloud.Client, EmptyIfNoFilter: call.Cloud.Options.EmptyIfNoFilter, Reader: shared}.
		Read(ctx, r.Policy, policy.ReadOpts{Earlier: state.earlier(), OnlyNew: call.OnlyNewProjects})
	if err != nil {
		return nil, err
	}
	return &survey{Plan: r.Plan(f), rules: r}, nil
}
