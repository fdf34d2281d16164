package cloud

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

const concurrentReads = 8

// ProjectsOf returns a group's projects, each with all its associations.
func (s *Session) ProjectsOf(ctx context.Context, groupID string) ([]catalog.Project, error) {
	ids, err := s.EndpointGroups.Projects(ctx, groupID)
	if err != nil {
		return nil, err
	}
	projects := make([]catalog.Project, len(ids))
	var reads errgroup.Group
	reads.SetLimit(concurrentReads)
	var failed atomic.Bool
	for i, id := range ids {
		reads.Go(func() error {
			if failed.Load() {
				return nil
			}
			project, err := s.Project(ctx, id)
			if err != nil && !errors.Is(err, keystone.ErrNotFound) {
				failed.Store(true)
				return err
			}
			if err == nil {
				projects[i] = project
			}
			return nil
		})
	}
	err = reads.Wait()
	return slices.DeleteFunc(projects, func(deleted catalog.Project) bool { return deleted.ID == "" }), err
}

// ClearDangling follows a direct association that reads as gone. Deleting a
// service leaves those of its endpoints behind, unseen, and the project gets no
// token until its endpoints are listed. Being a read, that is safe in a plan.
func (s *Session) ClearDangling(ctx context.Context, projectID string) error {
	_, err := keystone.Collect(s.Client.ProjectEndpoints.List(ctx, projectID))
	if err != nil && !errors.Is(err, keystone.ErrNotFound) {
		return fmt.Errorf("clearing what a deleted service may have left: %w", err)
	}
	return nil
}
