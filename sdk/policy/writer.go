package policy

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Writer stands between [Cloud.Apply] and the server, so that policies and others that write side by side can allow for each other.
//
// Deprecated: It is exported only for the Terraform provider. It keeps working.
type Writer interface {
	// MakeGroups calls findOrMake, which reads the policy's own groups again, makes those that are missing, and returns them.
	MakeGroups(findOrMake func() ([]keystone.EndpointGroup, error)) error
	// Changes returns those to write for a plan whose groups exist.
	Changes(plan *Plan) []Change
	// Write makes a project's additions in their order, and then its removals. It stops at the
	// first failure, and returns what is left. It is called for several projects at a time.
	Write(ctx context.Context, change Change) (left Change, err error)
	// Retire deletes a group that the policy no longer needs, unless it still has members. stays is true if it remains the policy's own.
	Retire(ctx context.Context, group keystone.EndpointGroup, members int) (stays bool, err error)
}

func (c Cloud) writer(ctx context.Context, plan *Plan) Writer {
	if c.Writer != nil {
		return c.Writer
	}
	w := clientWriter{groups: c.Client.EndpointGroups, endpoints: c.Client.ProjectEndpoints}
	if plan.makesGroups() || plan.RemakeGroups {
		turn, _ := turns.LoadOrStore(plan.policy.Name, semaphore.NewWeighted(1))
		w.turn = turn.(*semaphore.Weighted)
		w.wait = func() error { return w.turn.Acquire(ctx, 1) }
	}
	return w
}

// turns has a lock for each policy's name. Keystone lets groups share a name, so without it each call that misses a group would make one.
var turns sync.Map

// clientWriter knows of no other, but for the making of groups in this process.
type clientWriter struct {
	groups    *keystone.EndpointGroupClient
	endpoints *keystone.ProjectEndpointClient
	// turn is nil if no group is to be made. wait takes it, or fails once the apply is cancelled.
	turn *semaphore.Weighted
	wait func() error
}

func (w clientWriter) MakeGroups(findOrMake func() ([]keystone.EndpointGroup, error)) error {
	if w.turn != nil {
		if err := w.wait(); err != nil {
			return fmt.Errorf("waiting for another call that makes the policy's groups: %w", err)
		}
		defer w.turn.Release(1)
	}
	_, err := findOrMake()
	return err
}

func (clientWriter) Changes(plan *Plan) []Change { return plan.Changes }

func (w clientWriter) Write(ctx context.Context, c Change) (Change, error) {
	for ; len(c.Add) > 0; c.Add = c.Add[1:] {
		if err := w.groups.AddProject(ctx, c.Add[0].ID, c.ProjectID); err != nil && !errors.Is(err, keystone.ErrConflict) {
			return c, err
		}
	}
	for ; len(c.Remove) > 0; c.Remove = c.Remove[1:] {
		if err := unlessGone(w.remove(ctx, c.ProjectID, c.Remove[0])); err != nil {
			return c, err
		}
	}
	return c, nil
}

func (w clientWriter) remove(ctx context.Context, projectID string, l Link) error {
	if l.Group {
		return w.groups.RemoveProject(ctx, l.ID, projectID)
	}
	return w.endpoints.Remove(ctx, projectID, l.ID)
}

func (w clientWriter) Retire(ctx context.Context, group keystone.EndpointGroup, members int) (stays bool, err error) {
	if members > 0 {
		return true, nil
	}
	return false, w.groups.Delete(ctx, group.ID)
}
