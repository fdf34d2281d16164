package policy

import (
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// Link is what a project can be associated with: an endpoint group, or else an endpoint.
type Link struct {
	Group bool   `json:"group,omitempty"`
	ID    string `json:"id"`
}

// The public types are converted to their twins of package assoc, which this package must not expose.

func linksTo(groupIDs []string) []Link { return assoc.As[Link](assoc.LinksTo(groupIDs)) }

func groupIDsOf(links []Link) []string { return assoc.GroupIDs(assoc.As[assoc.Link](links)) }

func (c Change) move() assoc.Move {
	return assoc.Move{ProjectID: c.ProjectID, Add: assoc.As[assoc.Link](c.Add), Remove: assoc.As[assoc.Link](c.Remove)}
}

// associations returns those that the facts have of a project.
func (p Project) associations() catalog.Project {
	return assoc.WithLinks(p.ID, append(assoc.LinksTo(p.GroupIDs), assoc.As[assoc.Link](p.Others)...)...)
}
