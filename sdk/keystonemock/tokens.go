package keystonemock

import (
	"cmp"
	"net/http"
	"time"
)

type token struct {
	id, userID, method, auditID string
	scope                       scope
	issued, expires             time.Time
}

var errBadCredentials = refuse(http.StatusUnauthorized, "The credentials are wrong, or their user has no role in this scope.")

func (m *Mock) serveTokens() {
	m.routeFor(public, "POST /v3/auth/tokens", m.signIn)
	m.routeFor(anyToken, "GET /v3/auth/tokens", m.subjectToken)
	m.routeFor(anyToken, "DELETE /v3/auth/tokens", m.subjectToken)
	m.routeFor(anyToken, "GET /v3/auth/catalog", func(r request) (reply, error) {
		if r.token.scope == (scope{}) {
			return reply{}, refuse(http.StatusForbidden, "An unscoped token has no catalog.")
		}
		return named(http.StatusOK, "catalog", m.catalogOf(r, r.token)), nil
	})
	m.routeFor(public, "POST /v2.0/tokens", m.signInV2)
}

func (m *Mock) issue(userID, method string, in scope) (*token, error) {
	now := time.Now()
	t := &token{id: newID() + newID(), auditID: newID(), userID: userID, method: method, scope: in, issued: now, expires: now.Add(m.opts.TokenTTL)}
	if !m.mayHold(t.userID, t.scope) {
		return nil, errBadCredentials
	}
	m.tokens[t.id] = t
	return t, nil
}

// validToken returns nil for a token that is unknown, has expired, or has lost its user or its roles.
func (m *Mock) validToken(id string) *token {
	if t := m.tokens[id]; t != nil && time.Now().Before(t.expires) && m.mayHold(t.userID, t.scope) {
		return t
	}
	return nil
}

func (m *Mock) mayHold(userID string, in scope) bool {
	enabledDomain := func(id string) bool { d := m.domains.get(id); return d != nil && d.Enabled }
	u, p := m.users.get(userID), m.projects.get(in.project)
	switch {
	case u == nil || !u.Enabled || !enabledDomain(u.DomainID):
		return false
	case in.project != "" && (p == nil || !p.Enabled || !enabledDomain(p.DomainID)):
		return false
	case in.domain != "" && !enabledDomain(in.domain):
		return false
	}
	return in == scope{} || len(m.rolesOf(userID, in)) > 0
}

// subjectToken validates or revokes a token.
func (m *Mock) subjectToken(r request) (reply, error) {
	subject := m.validToken(r.Header.Get("X-Subject-Token"))
	switch {
	case subject == nil:
		return reply{}, refuse(http.StatusNotFound, "There is no such token.")
	case subject.userID != r.token.userID && !m.isAdmin(r.token):
		return reply{}, errNotAdmin
	case r.Method == http.MethodDelete:
		delete(m.tokens, subject.id)
		return noContent, nil
	}
	return m.tokenReply(r, http.StatusOK, subject), nil
}

// reference names an object by its ID, or by its name and its domain.
type reference struct {
	ID     string     `json:"id"`
	Name   string     `json:"name"`
	Domain *reference `json:"domain,omitempty"`
}

func (m *Mock) referTo(id, name, domainID string) *reference {
	ref := &reference{ID: id, Name: name}
	if d := m.domains.get(domainID); d != nil {
		ref.Domain = &reference{ID: d.ID, Name: d.Name}
	}
	return ref
}

func (m *Mock) tokenReply(r request, status int, t *token) reply {
	const layout = "2006-01-02T15:04:05.000000Z"
	u := m.users.get(t.userID)
	body := fields{
		"methods":    encode([]string{t.method}),
		"audit_ids":  encode([]string{t.auditID}),
		"issued_at":  encode(t.issued.UTC().Format(layout)),
		"expires_at": encode(t.expires.UTC().Format(layout)),
		"user":       join(encode(m.referTo(u.ID, u.Name, u.DomainID)), fields{"password_expires_at": encode(u.PasswordExpiresAt)}),
	}
	if p := m.projects.get(t.scope.project); p != nil {
		body["project"], body["is_domain"] = encode(m.referTo(p.ID, p.Name, p.DomainID)), encode(false)
	}
	if d := m.domains.get(t.scope.domain); d != nil {
		body["domain"] = encode(reference{ID: d.ID, Name: d.Name})
	}
	if t.scope.system {
		body["system"] = encode(map[string]bool{"all": true})
	}
	if t.scope != (scope{}) {
		body["roles"] = encode(m.roleReferences(t))
		if !r.URL.Query().Has("nocatalog") {
			body["catalog"] = encode(m.catalogOf(r, t))
		}
	}
	if providers := m.providersOf(t.scope.project); providers != nil {
		body["service_providers"] = encode(providers)
	}
	answer := named(status, "token", body)
	answer.token = t.id
	return answer
}

func (m *Mock) roleReferences(t *token) []reference {
	references := []reference{}
	for _, held := range m.rolesOf(t.userID, t.scope) {
		references = append(references, reference{ID: held.ID, Name: held.Name})
	}
	return references
}

// lookUp gives the ID that a reference stands for, or one that names nothing.
func lookUp[T any](m *Mock, t *table[T], ref reference) string {
	if ref.ID != "" {
		return ref.ID
	}
	wanted := where{"name": ref.Name}
	if t.keys["domain_id"] != nil {
		wanted["domain_id"] = lookUp(m, &m.domains.table, *cmp.Or(ref.Domain, &reference{}))
	}
	if found := t.find(wanted); len(found) > 0 {
		return found[0].id
	}
	return "unknown/"
}
