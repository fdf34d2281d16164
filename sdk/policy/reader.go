package policy

import (
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/associations"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Reader makes the reads of [Cloud.Read] and [Cloud.Apply], so that several policies can share them.
type Reader interface {
	// Catalog returns the services, endpoints and endpoint groups.
	Catalog(ctx context.Context) (catalog.Cloud, error)
	// DomainID returns the ID of the domain with exactly this name, or "" if there is none.
	DomainID(ctx context.Context, name string) (string, error)
	// Domains leaves out those that are gone.
	Domains(ctx context.Context, ids []string) ([]keystone.Named, error)
	// Projects returns those of a domain, or with an empty ID, of the cloud.
	Projects(ctx context.Context, domainID string) ([]keystone.TaggedProject, error)
	// Members returns a group's projects, of which a group that is gone has none.
	// [Cloud.Apply] deletes a group if it has none, so there it must ask the server anew.
	Members(ctx context.Context, groupID string) ([]keystone.Project, error)
	// MembersAmong gives each group those of the projects that have it. Both lists of projects are in order.
	MembersAmong(ctx context.Context, groupIDs, projectIDs []string) (map[string][]string, error)
	// DirectAmong is MembersAmong for endpoints, and their direct associations.
	DirectAmong(ctx context.Context, endpointIDs, projectIDs []string) (map[string][]string, error)
}

func (c Cloud) reader(f *Facts) Reader {
	if c.Reader != nil {
		return c.Reader
	}
	return clientReader{c.Client, f.OnlyNamed || f.OnlyNew}
}

// clientReader asks the server each time.
type clientReader struct {
	client *keystone.Client
	// neverLists keeps the cost to that of the projects which are asked about.
	neverLists bool
}

func (r clientReader) Catalog(ctx context.Context) (catalog.Cloud, error) {
	return catalog.LoadLists(ctx, r.client)
}

func (r clientReader) DomainID(ctx context.Context, name string) (string, error) {
	for domain, err := range r.client.Domains.Find(ctx, keystone.FindOpts{Name: name}) {
		if err != nil || domain.Name == name { // MySQL ignores case.
			return domain.ID, err
		}
	}
	return "", nil
}

func (r clientReader) Domains(ctx context.Context, ids []string) ([]keystone.Named, error) {
	found := make([]keystone.Named, len(ids))
	err := each(ctx, len(ids), func(i int) error {
		domain, err := r.client.Domains.Get(ctx, ids[i])
		if err == nil {
			found[i] = *domain
		}
		return unlessGone(err)
	})
	return slices.DeleteFunc(found, func(gone keystone.Named) bool { return gone.ID == "" }), err
}

func (r clientReader) Projects(ctx context.Context, domainID string) ([]keystone.TaggedProject, error) {
	if own := r.client.Scope(); own.DomainID != "" && own.DomainID != domainID {
		return nil, errors.New("the token is for a domain, so Keystone would list no other's projects; sign in to a project or to the system")
	}
	return keystone.Collect(r.client.Projects.Find(ctx, keystone.FindOpts{DomainID: domainID}))
}

func (r clientReader) Members(ctx context.Context, groupID string) ([]keystone.Project, error) {
	members, err := keystone.Collect(r.client.EndpointGroups.Projects(ctx, groupID))
	return members, unlessGone(err)
}

// fewProjects are asked about one by one. For more, the groups' lists mostly cost less.
const fewProjects = 100

func (r clientReader) MembersAmong(ctx context.Context, groupIDs, projectIDs []string) (map[string][]string, error) {
	members := map[string][]string{}
	if len(groupIDs) > 0 && (r.neverLists || len(projectIDs) <= fewProjects) {
		groupsOf := make([][]string, len(projectIDs))
		err := each(ctx, len(projectIDs), func(i int) (err error) {
			groupsOf[i], err = associations.GroupIDs(ctx, r.client, projectIDs[i])
			return unlessGone(err)
		})
		for i, projectID := range projectIDs {
			for _, groupID := range common(groupIDs, groupsOf[i]) {
				members[groupID] = append(members[groupID], projectID)
			}
		}
		return members, err
	}
	for _, groupID := range groupIDs {
		listed, err := r.Members(ctx, groupID)
		if err != nil {
			return nil, err
		}
		members[groupID] = among(listed, projectIDs)
	}
	return members, nil
}

func (r clientReader) DirectAmong(ctx context.Context, endpointIDs, projectIDs []string) (map[string][]string, error) {
	members := map[string][]string{}
	if r.neverLists {
		direct := make([][]string, len(projectIDs))
		err := each(ctx, len(projectIDs), func(i int) (err error) {
			direct[i], err = associations.EndpointIDs(ctx, r.client, projectIDs[i], nil)
			return unlessGone(err)
		})
		for i, projectID := range projectIDs {
			for _, id := range direct[i] {
				members[id] = append(members[id], projectID)
			}
		}
		return members, err
	}
	listed := make([][]keystone.Project, len(endpointIDs))
	err := each(ctx, len(endpointIDs), func(i int) (err error) {
		listed[i], err = keystone.Collect(r.client.ProjectEndpoints.Projects(ctx, endpointIDs[i]))
		return unlessGone(err)
	})
	for i, id := range endpointIDs {
		members[id] = among(listed[i], projectIDs)
	}
	return members, err
}

// among returns the IDs of the listed projects that are among some others, in order.
func among(listed []keystone.Project, projectIDs []string) (ids []string) {
	for _, p := range listed {
		if has(projectIDs, p.ID) {
			ids = append(ids, p.ID)
		}
	}
	return sorted(ids)
}

func unlessGone(err error) error {
	if errors.Is(err, keystone.ErrNotFound) {
		return nil
	}
	return err
}

// each does some work n times, eight at a time. After a failure it starts no more, but lets what has begun end.
func each(ctx context.Context, n int, work func(i int) error) error {
	workers, failed := errgroup.WithContext(ctx)
	workers.SetLimit(8)
	for i := range n {
		workers.Go(func() error {
			if err := failed.Err(); err != nil {
				return err
			}
			return work(i)
		})
	}
	return workers.Wait()
}
