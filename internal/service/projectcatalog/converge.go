package projectcatalog

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// link is one association of a project.
type link struct {
	group bool
	id    string
}

func links(project catalog.Project) []link {
	return slices.Concat(
		field.Map(project.GroupIDs, func(id string) link { return link{group: true, id: id} }),
		field.Map(project.EndpointIDs, func(id string) link { return link{id: id} }),
	)
}

func withLinks(projectID string, all ...link) catalog.Project {
	project := catalog.Project{ID: projectID}
	for _, l := range all {
		if l.group {
			project.GroupIDs = append(project.GroupIDs, l.id)
		} else {
			project.EndpointIDs = append(project.EndpointIDs, l.id)
		}
	}
	return project
}

func (l link) relation(call lifecycle.Call) *cloud.Relation {
	if l.group {
		return call.EndpointGroups
	}
	return call.Endpoints
}

func except(all, those []link) []link {
	return slices.DeleteFunc(slices.Clone(all), func(l link) bool { return slices.Contains(those, l) })
}

// converge takes a project from its current associations to the wanted ones. It
// stops at the first failure, and returns the associations that it has then.
func converge(ctx context.Context, call lifecycle.Call, current, wanted catalog.Project) (catalog.Project, error) {
	has := links(current)
	adds, removes := except(links(wanted), has), except(has, links(wanted))
	if len(adds) > 1 || len(removes) > 1 {
		order(ctx, call, current.ID, adds, removes)
	}

	failed := func(err error) (catalog.Project, error) {
		// The failed write may have been carried out all the same.
		if found, readErr := call.Project(ctx, current.ID); readErr == nil {
			return found, err
		}
		return withLinks(current.ID, has...), err
	}
	for _, l := range adds {
		if err := l.relation(call).Add(ctx, current.ID, l.id); err != nil && !errors.Is(err, keystone.ErrConflict) {
			return failed(err)
		}
		has = append(has, l)
	}
	for _, l := range removes {
		if err := l.relation(call).Remove(ctx, current.ID, l.id); err != nil && !errors.Is(err, keystone.ErrNotFound) {
			return failed(err)
		}
		has = except(has, []link{l})
	}
	return wanted, nil
}

// order sorts the links so that the most needed is the first to come and the last to go.
func order(ctx context.Context, call lifecycle.Call, projectID string, adds, removes []link) {
	cloud, err := call.Inventory.Recent(ctx, withLinks(projectID, adds...))
	if err != nil {
		call.Diagnostics.AddWarning("Cannot order the changes to the catalog of project "+projectID,
			"Additions come before removals, but the project may lack its identity endpoint for a moment.\n\n"+err.Error())
		return
	}
	rules := catalog.New(cloud)
	needs := map[link]need{}
	for _, l := range slices.Concat(adds, removes) {
		needs[l] = needOf(rules.Catalog(withLinks(projectID, l)))
	}
	slices.SortStableFunc(adds, func(a, b link) int { return cmp.Compare(needs[b], needs[a]) })
	slices.SortStableFunc(removes, func(a, b link) int { return cmp.Compare(needs[a], needs[b]) })
}

// need ranks links by what a project would have with that link alone.
type need int

const (
	bringsNothing need = iota
	bringsEndpoints
	bringsIdentity
	bringsPublicIdentity
)

func needOf(alone catalog.Catalog) need {
	if !alone.Filtered {
		return bringsNothing
	}
	most := bringsEndpoints
	for _, entry := range alone.Entries {
		if entry.Service.Type != "identity" {
			continue
		}
		if entry.Endpoint.Interface == "public" {
			return bringsPublicIdentity
		}
		most = bringsIdentity
	}
	return most
}
