package ledger

import (
	"maps"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// Kind is a kind of resource that owns associations.
type Kind int

// The kinds.
const (
	Single Kind = iota + 1
	ProjectCatalog
	Policy
)

// Owner stands for a resource, whose address a provider never learns. It is the same for equal configurations.
type Owner struct {
	Kind Kind
	Key  string
}

// Action is what Terraform does with a resource.
type Action int

// The actions.
const (
	Update Action = iota
	Create
	// Keep is for an unchanged resource, which the apply skips.
	Keep
	Delete
	// Replace removes what the resource has, and only then makes what it wants.
	Replace
)

// Claim is what one resource has and wants. It removes what it has and does not want.
// A link that is not known yet has no ID.
type Claim struct {
	Owner      Owner
	Action     Action
	Has, Wants assoc.Associations
	// SkippedByApply is true if a plan has found the resource unchanged, so that Terraform will not call the provider for it in the apply.
	SkippedByApply bool
	// Unrefreshed is true if the resource has a state that this run has not refreshed, so that Shared may lack something.
	Unrefreshed bool
	// Shared is from [Ledger.Enter]. The resource never removes it.
	Shared assoc.Associations
	// AddedByEarlierResources is what resources that were planned earlier are to add to the same projects. The
	// claim is checked as if they had. So if Terraform applies it first, it adds the most needed of these itself.
	AddedByEarlierResources assoc.Associations

	// Name, DomainID and Groups are a policy's. It decides its Groups for the
	// projects of Wants, and those that it has Made for every project.
	Name, DomainID string
	Groups, Made   []assoc.Link
	// Exclusive is true for a policy that also takes every other association from the projects of Wants.
	Exclusive bool
}

// ProjectIDs returns the projects that the claim names, in order.
func (c Claim) ProjectIDs() []string {
	return sets.Sorted(slices.AppendSeq(slices.Collect(maps.Keys(c.Has)), maps.Keys(c.Wants)))
}

func (c Claim) intent(projectID string) Intent {
	has, wants := c.Has[projectID], c.Wants[projectID]
	return Intent{
		Owner: c.Owner, Action: c.Action, Wants: wants, Removes: sets.Except(sets.Except(has, wants), c.Shared[projectID]), Lacks: sets.Except(wants, has),
		AddedByEarlierResources: c.AddedByEarlierResources[projectID], skippedByApply: c.SkippedByApply, unrefreshed: c.Unrefreshed,
	}
}

// Intent is the part of a claim that is about one project.
type Intent struct {
	Owner          Owner
	Action         Action
	Wants, Removes []assoc.Link
	// Lacks is the part of Wants that the resource does not have yet.
	Lacks []assoc.Link
	// AddedByEarlierResources is the project's part of [Claim.AddedByEarlierResources].
	AddedByEarlierResources []assoc.Link

	// passed is true once the change has passed its checks, so that others may count on it.
	passed bool
	// skippedByApply and unrefreshed are those of the [Claim].
	skippedByApply, unrefreshed bool
}

// Has returns what the resource has, but for what it shares and no longer wants.
func (i Intent) Has() []assoc.Link { return sets.Union(sets.Except(i.Wants, i.Lacks), i.Removes) }

// takesFrom reports whether it removes an association that an unchanged resource wants.
func (i Intent) takesFrom(other Intent) bool {
	return other.Action == Keep && other.Owner != i.Owner && sets.Common(i.Removes, other.Wants) != nil
}

// conflictsWith reports whether one of the two takes from the other for want of a refresh. Between refreshed
// resources that happens only if one is new or wider, which the checks report as contested.
func (i Intent) conflictsWith(other Intent) bool {
	return (i.unrefreshed || other.unrefreshed) && (i.takesFrom(other) || other.takesFrom(i))
}

// repeats reports whether two intents are the same resource's. A resource declares
// its claim again as it learns more, and Terraform plans a replacement twice.
func (i Intent) repeats(earlier Intent) bool {
	if i.Action == Delete || earlier.Action == Delete {
		return i.Action == earlier.Action && slices.Equal(i.Removes, earlier.Removes)
	}
	return i.Owner == earlier.Owner
}

// after returns a repeated intent. Its wants are the new ones; but the second plan of a
// replacement has no state, so what the resource has is remembered from the first.
func (i Intent) after(earlier Intent) Intent {
	i.Removes = sets.Except(sets.Union(earlier.Removes, i.Removes), i.Wants)
	i.Lacks = sets.Except(i.Lacks, sets.Except(earlier.Wants, earlier.Lacks))
	i.passed, i.unrefreshed = earlier.passed, earlier.unrefreshed
	if earlier.Action != Keep && i.Action != Replace {
		i.Action = earlier.Action
	}
	return i
}
