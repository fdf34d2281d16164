package ledger

import (
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// Ownership is what one resource decides about its projects.
type Ownership struct {
	Kind Kind
	// Name and DomainID are a policy's.
	Name, DomainID string
	// Links are those that it decides. A project catalog decides them all.
	Links []assoc.Link
	// Exclusive is that of a policy's [Claim].
	Exclusive bool
	// Changes is false for a resource that the plan leaves as it is, and Accepts is true if it accepts a contest.
	Changes, Accepts bool
}

func (o *Ownership) decides(link assoc.Link) bool {
	return o.Kind == ProjectCatalog || (link.ID != "" && slices.Contains(o.Links, link))
}

// decidesAllBeside reports whether both decide every association, and one does so for this very project.
func (o *Ownership) decidesAllBeside(rival *Ownership) bool {
	return (o.Kind == ProjectCatalog && (rival.Kind == ProjectCatalog || rival.Exclusive)) || (o.Exclusive && rival.Kind == ProjectCatalog)
}

// among returns the links that it decides.
func (o *Ownership) among(links []assoc.Link) []assoc.Link {
	return slices.DeleteFunc(slices.Clone(links), func(link assoc.Link) bool { return !o.decides(link) })
}

// owner is an ownership of one project.
type owner struct {
	*Ownership
	wants []assoc.Link
}

// contested returns the links of o that a rival decides too, or would take away.
func (o owner) contested(rival owner) []assoc.Link {
	switch {
	case rival.Exclusive:
		return sets.Union(rival.among(o.Links), o.wants)
	case o.Exclusive && rival.Kind == ProjectCatalog: // They contest all, which names none.
		return nil
	}
	return rival.among(o.Links)
}

// Contest is where a resource and one that was planned before it decide the same.
type Contest struct {
	Rival *Ownership
	// SameName is true for two policies of one name, which contest all their groups.
	SameName   bool
	ProjectIDs []string
	// Links are those that both decide, or none if both decide all.
	Links []assoc.Link
}

// Own enters what a resource decides, which it must do only once, and returns its contests.
func (l *Ledger) Own(c Claim, changes, accepts bool) (contests []*Contest) {
	own := &Ownership{Kind: c.Owner.Kind, Name: c.Name, DomainID: c.DomainID, Links: c.Groups, Exclusive: c.Exclusive, Changes: changes, Accepts: accepts}
	made := sets.Common(c.Made, c.Groups) // It leaves to others an own group that it no longer needs.
	byRival := map[*Ownership]*Contest{}
	contest := func(rival *Ownership, projectID string, links []assoc.Link) {
		if own.Name != "" && own.Name == rival.Name { // That is one contest for all.
			return
		}
		if byRival[rival] == nil {
			byRival[rival] = &Contest{Rival: rival, Links: links}
			contests = append(contests, byRival[rival])
		}
		if !sets.Holds(byRival[rival].ProjectIDs, projectID) {
			byRival[rival].ProjectIDs = append(byRival[rival].ProjectIDs, projectID)
		}
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if c.Name != "" {
		if all := l.names.of(c.Name); all.first == nil {
			all.first = own
		} else {
			contests = append(contests, &Contest{Rival: all.first, SameName: true})
		}
	}
	for _, projectID := range c.ProjectIDs() {
		p := l.project(projectID)
		wants, decided := c.Wants[projectID]
		if own.Kind == Single && decided {
			own.Links = wants
		}
		here := owner{own, wants}
		for _, rival := range p.owners {
			both := sets.Union(here.contested(rival), rival.contested(here))
			if !decided { // It takes its own groups away, which matters only to one that wants them.
				both = rival.among(slices.DeleteFunc(sets.Common(c.Has[projectID], made), func(link assoc.Link) bool { return !p.wants(link) }))
			}
			if len(both) > 0 || (decided && own.decidesAllBeside(rival.Ownership)) {
				contest(rival.Ownership, projectID, both)
			}
		}
		for _, link := range wants {
			if g := l.groups[link.ID]; link.Group && g != nil && g.maker != nil {
				contest(g.maker, projectID, []assoc.Link{link})
			}
		}
		if decided {
			p.owners = append(p.owners, here)
		}
	}
	for _, link := range made {
		l.groups.of(link.ID).maker = own
	}
	return contests
}

// Decides reports whether some resource that has been planned owns an association.
func (l *Ledger) Decides(projectID string, link assoc.Link) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.ContainsFunc(l.project(projectID).owners, func(o owner) bool { return o.Exclusive || o.decides(link) })
}
