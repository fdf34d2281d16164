package cloud

import (
	"maps"
	"slices"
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
	// Keep leaves the resource out of the apply.
	Keep
	Delete
	// Replace removes what the resource has, and only then makes what it wants.
	Replace
)

// Claim is what one resource has and wants. It gives up what it has and does not want.
// A link that is not known yet has no ID.
type Claim struct {
	Owner      Owner
	Action     Action
	Has, Wants Associations
	// Shared is what another resource has and wants too. It is never given up.
	Shared Associations
	// Coming is what other resources are about to add to the projects that a policy
	// is about to fill. The policy is judged as if they had, and so if Terraform applies
	// it first, it makes the most needed of these associations itself.
	Coming Associations

	// Name, DomainID and Groups are a policy's. It decides its Groups for the
	// projects of Wants, and those that it has Made for every project.
	Name, DomainID string
	Groups, Made   []Link
}

// ProjectIDs returns the projects that the claim names, in order.
func (c Claim) ProjectIDs() []string {
	ids := slices.AppendSeq(slices.Collect(maps.Keys(c.Has)), maps.Keys(c.Wants))
	slices.Sort(ids)
	return slices.Compact(ids)
}

func (c Claim) stake(projectID string) Stake {
	has, wants := c.Has[projectID], c.Wants[projectID]
	return Stake{
		Owner: c.Owner, Action: c.Action, Wants: wants, GivesUp: Except(Except(has, wants), c.Shared[projectID]), Lacks: Except(wants, has),
		Coming: c.Coming[projectID],
	}
}

// Stake is the part of a claim that is about one project.
type Stake struct {
	Owner          Owner
	Action         Action
	Wants, GivesUp []Link
	// Lacks is the part of Wants that the resource does not have yet.
	Lacks []Link
	// Coming is the project's part of [Claim.Coming].
	Coming []Link

	// passed is true once the change has passed its checks, so that others may count on it.
	passed bool
}

// Has returns what the resource has, as far as it wants it or gives it up.
func (s Stake) Has() []Link { return union(Except(s.Wants, s.Lacks), s.GivesUp) }

// repeats reports whether two stakes are the same resource's. A resource declares
// its claim again as it learns more, and Terraform plans a replacement twice.
func (s Stake) repeats(earlier Stake) bool {
	if s.Action == Delete || earlier.Action == Delete {
		return s.Action == earlier.Action && slices.Equal(s.GivesUp, earlier.GivesUp)
	}
	return s.Owner == earlier.Owner
}

// after returns a repeated stake. Its wants are the new ones; but the second plan of a
// replacement has no state, so what the resource has is remembered from the first.
func (s Stake) after(earlier Stake) Stake {
	s.GivesUp = Except(union(earlier.GivesUp, s.GivesUp), s.Wants)
	s.Lacks = Except(s.Lacks, Except(earlier.Wants, earlier.Lacks))
	s.passed = earlier.passed
	if earlier.Action != Keep && s.Action != Replace {
		s.Action = earlier.Action
	}
	return s
}
