package cloud

import (
	"context"
	"iter"
	"maps"
	"sync"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Costs are in rows of a list of a group's projects, each of which Keystone
// looks up on its own.
const (
	// requestCost is what one request costs, as measured on Keystone 22.
	requestCost = 16
	// warmUp is the credit at which it pays to learn the size of the cloud.
	// The budget starts with half of it, so it takes eight questions.
	warmUp    = 16 * requestCost
	headStart = warmUp / 2
	// assumedProjects stands for the size of a cloud that will not give it.
	assumedProjects = 10_000
)

// budget decides when a list pays. The provider sees neither the size of the
// state nor that of a list in advance. So each question earns the cost of a
// direct check, and a list is fetched only once the credit would cover it even
// if it held every project of the cloud; it is then charged for the rows that it
// had. So lists never cost more than direct checks alone would have, and the
// head start.
type budget struct {
	listProjects func(context.Context) iter.Seq2[keystone.Project, error]
	cloud        memo[set]

	mu     sync.Mutex
	credit int
	warm   bool
	// existing holds the projects that some list has shown to exist.
	existing set
}

func (b *budget) earn() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.credit += requestCost
	b.warm = b.warm || b.credit >= warmUp
}

// price returns the most that a list can cost, and whether the credit covers it.
func (b *budget) price(ctx context.Context) (price int, covered bool) {
	b.mu.Lock()
	warm := b.warm
	b.mu.Unlock()
	if !warm {
		return 0, false
	}
	// Keystone makes this list with one query, unlike those of associations.
	projects, err := b.cloud.get(ctx, func() (set, error) {
		projects, err := projectSet(b.listProjects(ctx))
		b.settle(0, projects)
		return projects, err
	})
	price = requestCost + len(projects)
	if err != nil {
		price = requestCost + assumedProjects
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	return price, b.credit >= price
}

// reserve takes the price from the credit, if that covers it.
func (b *budget) reserve(price int) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.credit < price {
		return false
	}
	b.credit -= price
	return true
}

// settle gives back what a list did not cost, and notes its projects.
func (b *budget) settle(refund int, listed set) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.credit += refund
	if b.existing == nil {
		b.existing = set{}
	}
	maps.Copy(b.existing, listed)
}

func (b *budget) exists(projectID string) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.existing.has(projectID)
}
