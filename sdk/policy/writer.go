package policy

import (
	"context"
	"errors"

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

func (c Cloud) writer() Writer {
	if c.Writer != nil {
		return c.Writer
	}
	return clientWriter{c.Client.EndpointGroups, c.Client.ProjectEndpoints}
}

// clientWriter knows of no other.
type clientWriter struct {
	groups    *keystone.EndpointGroupClient
	endpoints *keystone.ProjectEndpointClient
}

func (clientWriter) MakeGroups(findOrMake func() ([]keystone.EndpointGroup, error)) error {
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
