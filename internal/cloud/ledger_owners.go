package cloud

import "slices"

// Ownership is what one resource decides about its projects.
type Ownership struct {
	Kind Kind
	// Name and DomainID are a policy's.
	Name, DomainID string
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
	Rival *Ownership
	// SameName is true for two policies of one name, which contest all their groups.
	SameName   bool
	ProjectIDs []string
	// Links are those that both decide, or none if both are project catalogs.
	Links []Link
}

// Own enters what a resource decides, which it must do only once, and returns its contests.
func (l *Ledger) Own(c Claim, changes, accepts bool) (contests []*Contest) {
	inScope := &Ownership{Kind: c.Owner.Kind, Name: c.Name, DomainID: c.DomainID, Links: c.Groups, Changes: changes, Accepts: accepts}
	byRival := map[*Ownership]*Contest{}
	l.mu.Lock()
	defer l.mu.Unlock()
	if c.Name != "" {
		if all := l.namesakesOf(c.Name); all.first == nil {
			all.first = inScope
		} else {
			contests = append(contests, &Contest{Rival: all.first, SameName: true})
		}
	}
	for _, projectID := range c.ProjectIDs() {
		own := inScope
		switch wants, decided := c.Wants[projectID]; {
		case decided && own.Kind == Single:
			own.Links = wants
		case !decided && own.Kind == Policy:
			own = new(*inScope)
			own.Links = c.Has[projectID]
		case !decided:
			continue
		}
		p := l.page(projectID)
		for _, rival := range p.owners {
			both := union(slices.DeleteFunc(slices.Clone(own.Links), func(link Link) bool { return !rival.decides(link) }),
				slices.DeleteFunc(slices.Clone(rival.Links), func(link Link) bool { return !own.decides(link) }))
			if (len(both) == 0 && (own.Kind != ProjectCatalog || rival.Kind != ProjectCatalog)) || (own.Name != "" && own.Name == rival.Name) {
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
