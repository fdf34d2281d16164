package catalog

// Need ranks associations by what a project would have with them alone. To change a project
// safely, add before you remove, with the highest rank first to come and last to go.
type Need int

// The ranks, in order.
const (
	// BringsNothing leaves the project unfiltered.
	BringsNothing Need = iota
	BringsEmptyCatalog
	BringsEndpoints
	BringsIdentity
	BringsPublicIdentity
)

// Brings ranks a project's associations.
func (r *Rules) Brings(project Project) Need {
	switch all := r.choiceOf(project); {
	case all.publicIdentity:
		return BringsPublicIdentity
	case all.identity:
		return BringsIdentity
	case len(all.visible) > 0:
		return BringsEndpoints
	case all.chosen:
		return BringsEmptyCatalog
	}
	return BringsNothing
}

// choiceOf returns what all of a project's associations contribute.
func (r *Rules) choiceOf(project Project) (all choice) {
	for _, id := range project.GroupIDs {
		all.add(r.groups[id])
	}
	for _, id := range project.EndpointIDs {
		all.add(r.endpoints[id])
	}
	return all
}
