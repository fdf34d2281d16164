package keystonemock

import (
	"slices"
	"sync"
)

// dangling reproduces a fault of Keystone 22 and 27. Deleting a service deletes its
// endpoints but not their direct associations, and a project that has such an
// association gets no token until someone lists its endpoints.
type dangling struct {
	// mu is its own, since a GET changes the pairs.
	mu    sync.Mutex
	pairs relation // of project and endpoint IDs
}

func (m *Mock) leaveDangling(direct *association[endpoint]) {
	d := &m.dangling
	locked := func(change func()) {
		d.mu.Lock()
		defer d.mu.Unlock()
		change()
	}
	// This must see the endpoints before they go.
	m.services.onDelete = slices.Insert(m.services.onDelete, 0, func(serviceID string) {
		for _, e := range m.endpoints.find(where{"service_id": serviceID}) {
			for _, projectID := range m.projectEndpoints.leftOf(e.id) {
				locked(func() { d.pairs.add(projectID, e.id) })
			}
		}
	})
	m.projects.onDelete = append(m.projects.onDelete, func(id string) { locked(func() { d.pairs.dropLeft(id) }) })
	direct.ofProject = func(projectID string) []*row[endpoint] {
		locked(func() { d.pairs.dropLeft(projectID) })
		return m.endpointsOf(projectID)
	}
	direct.removeLeftover = func(projectID, id string) (found bool) {
		locked(func() {
			found = d.pairs.has(projectID, id)
			d.pairs.remove(projectID, id)
		})
		return found
	}
}

func (d *dangling) check(projectID string) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if len(d.pairs.rightOf(projectID)) > 0 {
		return invalid("The project is associated with an endpoint of a deleted service. List its endpoints to clear that.")
	}
	return nil
}
