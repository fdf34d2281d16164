package reads

import (
	"context"
	"iter"
	"sync"
	"sync/atomic"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/parallel"
)

// Memberships reads the four kinds of association.
type Memberships struct {
	Endpoints, EndpointGroups               *Relation
	ServiceProviders, ServiceProviderGroups *Relation

	client    *keystone.Client
	directory *Directory
	inventory *Inventory
	slots     parallel.Slots
	// firstCutOff is the failure that has made a relation fall back. It is set before any relation's listsFail is.
	firstCutOff  atomic.Pointer[error]
	fallbackTold atomic.Bool
	// deletingGroup keeps that apart from lists of a project's groups, which
	// Keystone answers with none at all if one of them goes meanwhile.
	deletingGroup sync.RWMutex
}

func newMemberships(s *Session) *Memberships {
	client := s.Client
	m := &Memberships{client: client, directory: s.Directory, inventory: s.Inventory, slots: s.Slots}
	var shared *budget
	if s.Options.Batch {
		shared = &budget{size: s.Directory.cloudSize, exists: s.Directory.has, credit: headStart}
	}
	endpoints, providers := client.ProjectEndpoints, client.ProjectServiceProviders

	m.Endpoints = m.newRelation(shared, calls{add: endpoints.Add, remove: endpoints.Remove, has: endpoints.Has, projects: endpoints.Projects})
	m.EndpointGroups = m.newRelation(shared, groupCalls(client.EndpointGroups))
	m.ServiceProviders = m.newRelation(shared, calls{add: providers.Add, remove: providers.Remove, has: providers.Has, projects: providers.Projects})
	m.ServiceProviderGroups = m.newRelation(shared, groupCalls(client.ServiceProviderGroups))
	m.EndpointGroups.byProject = byProject{
		all: func(ctx context.Context) ([]string, error) {
			return ids(client.EndpointGroups.List(ctx, keystone.GroupListOpts{}), groupID)
		},
		direct: func(ctx context.Context, projectID string) ([]string, error) {
			m.deletingGroup.RLock()
			defer m.deletingGroup.RUnlock()
			return ids(client.EndpointGroups.ListForProject(ctx, projectID), groupID)
		},
	}
	m.Endpoints.byProject = byProject{
		all: func(ctx context.Context) ([]string, error) { return ids(client.Endpoints.List(ctx), endpointID) },
		direct: func(ctx context.Context, projectID string) ([]string, error) {
			return ids(endpoints.List(ctx, projectID), endpointID)
		},
		listsTooMany: true, // It has the endpoints of the project's groups too.
	}
	return m
}

// Relation returns that of a link's kind.
func (m *Memberships) Relation(l assoc.Link) *Relation {
	if l.Group {
		return m.EndpointGroups
	}
	return m.Endpoints
}

type groupClient interface {
	AddProject(ctx context.Context, groupID, projectID string) error
	RemoveProject(ctx context.Context, groupID, projectID string) error
	HasProject(ctx context.Context, groupID, projectID string) (bool, error)
	Projects(ctx context.Context, groupID string) iter.Seq2[keystone.Project, error]
}

func groupCalls(groups groupClient) calls {
	return calls{
		add: func(ctx context.Context, project, group string) error { return groups.AddProject(ctx, group, project) },
		remove: func(ctx context.Context, project, group string) error {
			return groups.RemoveProject(ctx, group, project)
		},
		has: func(ctx context.Context, project, group string) (bool, error) {
			return groups.HasProject(ctx, group, project)
		},
		projects: groups.Projects,
	}
}

func endpointID(e keystone.Endpoint) string   { return e.ID }
func groupID(g keystone.EndpointGroup) string { return g.ID }

func ids[T any](list iter.Seq2[T, error], id func(T) string) ([]string, error) {
	var all []string
	for item, err := range list {
		if err != nil {
			return nil, err
		}
		all = append(all, id(item))
	}
	return all, nil
}

// set holds IDs.
type set map[string]struct{}

func (s set) has(id string) bool { _, ok := s[id]; return ok }

func (s set) add(ids ...string) set {
	for _, id := range ids {
		s[id] = struct{}{}
	}
	return s
}
