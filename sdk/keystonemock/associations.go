package keystonemock

import (
	"cmp"
	"net/http"
	"time"
)

// association serves the pairs of projects and one kind of target.
type association[T any] struct {
	pairs   *relation // of project and target IDs
	targets *collection[T]
	// path holds {project} and {id}.
	path string
	// found answers a check of a pair that exists.
	found handler
	// ofProject, if set, lists more for a project than its own pairs.
	ofProject func(projectID string) []*row[T]
	// removeLeftover, if set, removes a pair whose target is gone, and reports whether there was one.
	removeLeftover func(projectID, id string) bool
}

func (a association[T]) serve(m *Mock) {
	m.projects.onDelete = append(m.projects.onDelete, a.pairs.dropLeft)
	a.targets.onDelete = append(a.targets.onDelete, a.pairs.dropRight)

	handle := func(r request) (reply, error) {
		projectID, id := r.PathValue("project"), r.PathValue("id")
		if r.Method == http.MethodDelete && a.removeLeftover != nil && a.removeLeftover(projectID, id) {
			return noContent, nil
		}
		if err := cmp.Or(m.projects.need(projectID), a.targets.need(id)); err != nil {
			return reply{}, err
		}
		exists := a.pairs.has(projectID, id)
		switch {
		case r.Method == http.MethodPut && exists:
			return reply{}, duplicate("association with the "+a.targets.noun, id)
		case r.Method == http.MethodPut:
			a.pairs.add(projectID, id)
		case !exists:
			return reply{}, missing("association of this project with the "+a.targets.noun, id)
		case r.Method == http.MethodDelete:
			a.pairs.remove(projectID, id)
		default:
			return a.found(r)
		}
		return noContent, nil
	}
	for _, method := range []string{http.MethodPut, http.MethodGet, http.MethodDelete} {
		m.route(method+" /v3/OS-EP-FILTER/"+a.path, handle)
	}

	m.route("GET /v3/OS-EP-FILTER/"+a.targets.plural()+"/{id}/projects", func(r request) (reply, error) {
		// Keystone does not look for an endpoint group here.
		if err := a.targets.need(r.PathValue("id")); err != nil && (m.spec() || a.targets.member != "endpoint_group") {
			return reply{}, err
		}
		return m.lookUpProjects(r, a.pairs.leftOf(r.PathValue("id")))
	})
	m.route("GET /v3/OS-EP-FILTER/projects/{project}/"+a.targets.plural(), func(r request) (reply, error) {
		projectID := r.PathValue("project")
		if err := m.projects.need(projectID); err != nil {
			return reply{}, err
		}
		if a.ofProject != nil {
			return a.targets.many(r, a.ofProject(projectID)), nil
		}
		return a.targets.many(r, a.targets.byIDs(a.pairs.rightOf(projectID))), nil
	})
}

// lookUpProjects lists projects as Keystone does, which holds no lock between
// reading their IDs and looking each one up.
func (m *Mock) lookUpProjects(r request, ids []string) (reply, error) {
	if m.opts.RowLatency > 0 {
		m.mu.RUnlock()
		select {
		case <-time.After(time.Duration(len(ids)) * m.opts.RowLatency):
		case <-r.Context().Done():
		}
		m.mu.RLock()
	}
	for _, id := range ids {
		if err := m.projects.need(id); err != nil {
			return reply{}, err
		}
	}
	return m.projects.many(r, m.projects.byIDs(ids)), nil
}

// associatedProject answers a check as the document does, with the project.
func (m *Mock) associatedProject(r request) (reply, error) {
	return m.projects.one(r, http.StatusOK, r.PathValue("project")), nil
}
