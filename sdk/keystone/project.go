package keystone

import (
	"context"
	"iter"
)

// Project is what a token is scoped to. Identity v2.0 calls it a tenant.
type Project struct {
	ID          string `json:"id"`
	Name        string `json:"name"`
	DomainID    string `json:"domain_id"`
	Description string `json:"description"`
	Enabled     bool   `json:"enabled"`
	Links       Links  `json:"links,omitzero"`
}

func (p Project) identity() string { return p.ID }

// TaggedProject is a project with its tags and its parent. The tags stand apart so that [Project] is comparable.
type TaggedProject struct {
	Project
	Tags []string `json:"tags"`
	// ParentID is the domain's ID for a project at the top.
	ParentID string `json:"parent_id,omitempty"`
}

// ProjectClient reads projects.
type ProjectClient struct{ api api }

// Get returns a project.
func (c *ProjectClient) Get(ctx context.Context, id string) (*TaggedProject, error) {
	return get[TaggedProject](ctx, c.api.at("projects/{}", id), "project")
}

// List returns every project.
func (c *ProjectClient) List(ctx context.Context) iter.Seq2[Project, error] {
	return list[Project](ctx, c.api.at("projects").paged(), "projects")
}

// Find returns the projects that the options choose, with their tags.
func (c *ProjectClient) Find(ctx context.Context, opts FindOpts) iter.Seq2[TaggedProject, error] {
	return list[TaggedProject](ctx, opts.narrow(c.api.at("projects")).paged(), "projects")
}
