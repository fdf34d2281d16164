package reads

import (
	"context"
	"sync"
)

// Costs are in rows of a list of a group's projects, each of which Keystone
// looks up on its own.
const (
	// requestCost is what one request costs, as measured on Keystone 22.
	requestCost = 16
	// warmUp is the credit at which it pays to learn the size of the cloud.
	// The budget starts with most of it, so it takes four questions.
	warmUp    = 16 * requestCost
	headStart = warmUp - 4*requestCost
	// advance is added to the credit once the credit has covered a list. A state that needed
	// one mostly needs the next, and direct checks meanwhile would be wasted.
	advance = 64 * requestCost
	// assumedProjects stands for the size of a cloud that will not give it.
	assumedProjects = 10_000
)

// budget decides when a list pays. The provider sees neither the size of the
// state nor that of a list in advance. So each question earns the cost of a
// direct check, and a list is fetched only once the credit would cover it even
// if it held every project of the cloud; it is then charged for the rows that it
// had. So lists never cost more than direct checks alone would have, the head
// start and the advance.
type budget struct {
	// size counts the cloud's projects, or gives any number past most.
	size func(ctx context.Context, most int) int
	// exists reports whether some list has shown a project.
	exists func(projectID string) bool

	mu             sync.Mutex
	credit         int
	warm, advanced bool
}

func (b *budget) earn(questions int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.credit += questions * requestCost
	b.warm = b.warm || b.credit >= warmUp
}

// price returns the most that a list can cost, and whether the credit covers it.
func (b *budget) price(ctx context.Context) (price int, covered bool) {
	b.mu.Lock()
	warm, credit := b.warm, b.credit
	b.mu.Unlock()
	if !warm {
		return 0, false
	}
	price = requestCost + b.size(ctx, credit)
	return price, credit >= price
}

// mayCover reports whether the credit would last to the end of some lists, if those were short.
func (b *budget) mayCover(ctx context.Context, lists int) bool {
	price, covered := b.price(ctx)
	b.mu.Lock()
	defer b.mu.Unlock()
	return covered && b.credit >= price+(lists-1)*requestCost
}

// reserve takes the price from the credit, if that covers it.
func (b *budget) reserve(price int) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.credit < price {
		return false
	}
	if b.credit -= price; !b.advanced {
		b.credit, b.advanced = b.credit+advance, true
	}
	return true
}

// refund gives back what a list did not cost.
func (b *budget) refund(rows int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.credit += rows
}
