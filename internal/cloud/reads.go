package cloud

import (
	"context"
	"iter"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// relate sets up the four kinds of association.
func (s *Session) relate(shared *budget) {
	client := s.Client
	endpoints, providers := client.ProjectEndpoints, client.ProjectServiceProviders
	endpointID := func(e keystone.Endpoint) string { return e.ID }
	groupID := func(g keystone.EndpointGroup) string { return g.ID }

	s.Endpoints = s.newRelation(shared, calls{add: endpoints.Add, remove: endpoints.Remove, has: endpoints.Has, projects: endpoints.Projects})
	s.EndpointGroups = s.newRelation(shared, groupCalls(client.EndpointGroups))
	s.ServiceProviders = s.newRelation(shared, calls{add: providers.Add, remove: providers.Remove, has: providers.Has, projects: providers.Projects})
	s.ServiceProviderGroups = s.newRelation(shared, groupCalls(client.ServiceProviderGroups))
	s.EndpointGroups.byProject = byProject{
		all: func(ctx context.Context) ([]string, error) {
			return ids(client.EndpointGroups.List(ctx, keystone.GroupListOpts{}), groupID)
		},
		direct: func(ctx context.Context, projectID string) ([]string, error) {
			s.deletingGroup.RLock()
			defer s.deletingGroup.RUnlock()
			return ids(client.EndpointGroups.ListForProject(ctx, projectID), groupID)
		},
	}
	s.Endpoints.byProject = byProject{
		all: func(ctx context.Context) ([]string, error) { return ids(client.Endpoints.List(ctx), endpointID) },
		direct: func(ctx context.Context, projectID string) ([]string, error) {
			// Keystone's list has the endpoints of the project's groups too.
			candidates, err := ids(endpoints.List(ctx, projectID), endpointID)
			if err != nil {
				return nil, err
			}
			return s.Endpoints.confirm(ctx, projectID, candidates)
		},
	}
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
