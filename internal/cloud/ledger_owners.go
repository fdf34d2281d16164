package cloud

import "slices"

// Ownership is what one resource decides about its projects.
type Ownership struct {
	Kind Kind
	// DomainID is a policy's.
	DomainID string
	// Links are those that it decides. A project catalog decides them all.
	Links []Link
	// Changes is false for a resource that the plan leaves as it is, and Accepts is true if it accepts a contest.
	Changes, Accepts bool
}

func (o *Ownership) decides(link Link) bool {
	return o.Kind == ProjectCatalog || (link.ID != "" && slices.Contains(o.Links, link))
}

// Contest is where a resource and one that was planned before it decide the same.
type Contest struct {
	Rival      *Ownership
	ProjectIDs []string
	// Links are those that both decide, or none if both are project catalogs.
	Links []Link
}

// Own enters what a resource decides, which it must do only once, and returns its contests.
func (l *Ledger) Own(c Claim, changes, accepts bool) (contests []*Contest) {
	own := &Ownership{Kind: c.Owner.Kind, DomainID: c.DomainID, Links: c.Groups, Changes: changes, Accepts: accepts}
	byRival := map[*Ownership]*Contest{}
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, projectID := range c.ProjectIDs() {
		wants, decided := c.Wants[projectID]
		if !decided {
			continue
		}
		if own.Kind == Single {
			own.Links = wants
		}
		p := l.page(projectID)
		for _, rival := range p.owners {
			both := union(slices.DeleteFunc(slices.Clone(own.Links), func(link Link) bool { return !rival.decides(link) }),
				slices.DeleteFunc(slices.Clone(rival.Links), func(link Link) bool { return !own.decides(link) }))
			if len(both) == 0 && (own.Kind != ProjectCatalog || rival.Kind != ProjectCatalog) {
				continue
			}
			if byRival[rival] == nil {
				byRival[rival] = &Contest{Rival: rival, Links: both}
				contests = append(contests, byRival[rival])
			}
			byRival[rival].ProjectIDs = append(byRival[rival].ProjectIDs, projectID)
		}
		p.owners = append(p.owners, own)
	}
	return contests
}

// Decides reports whether some resource that has been planned owns an association.
func (l *Ledger) Decides(projectID string, link Link) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.ContainsFunc(l.page(projectID).owners, func(o *Ownership) bool { return o.decides(link) })
}
