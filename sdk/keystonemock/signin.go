package keystonemock

import (
	"cmp"
	"encoding/json"
	"net/http"
)

type signInRequest struct {
	Auth struct {
		Identity struct {
			Methods  []string `json:"methods"`
			Password struct {
				User struct {
					reference
					Password string `json:"password"`
				} `json:"user"`
			} `json:"password"`
			Token      reference `json:"token"`
			Credential struct {
				reference
				Secret string    `json:"secret"`
				User   reference `json:"user"`
			} `json:"application_credential"`
		} `json:"identity"`
		// Scope is an object, or the word "unscoped".
		Scope json.RawMessage `json:"scope"`
	} `json:"auth"`
}

func (m *Mock) signIn(r request) (reply, error) {
	var body signInRequest
	identity := &body.Auth.Identity
	if json.Unmarshal(r.body, &body) != nil || len(identity.Methods) == 0 {
		return reply{}, invalid("The body must be JSON that names a method in auth.identity.methods.")
	}
	in, err := m.readScope(body.Auth.Scope)
	if err != nil {
		return reply{}, err
	}

	var userID string
	switch identity.Methods[0] {
	case "password":
		claim := identity.Password.User
		if claim.ID == "" && claim.Domain == nil {
			return reply{}, invalid("A user's name needs its domain.")
		}
		userID = m.checkPassword(claim.reference, claim.Password)
	case "token":
		parent := m.validToken(identity.Token.ID)
		if parent == nil {
			return reply{}, refuse(http.StatusNotFound, "There is no such token.")
		}
		userID = parent.userID
	case "application_credential":
		claim := identity.Credential
		found := m.credentials.get(claim.ID)
		if claim.ID == "" {
			found = m.credentials.first(where{"name": claim.Name, "user_id": lookUp(m, &m.users.table, claim.User)})
		}
		if found == nil || found.Secret != claim.Secret || body.Auth.Scope != nil {
			return reply{}, errBadCredentials
		}
		userID, in = found.UserID, scope{project: found.ProjectID}
	}
	if u := m.users.get(userID); u != nil && body.Auth.Scope == nil && in == (scope{}) {
		if home := (scope{project: u.DefaultProjectID}); m.mayHold(userID, home) {
			in = home
		}
	}

	t, err := m.issue(userID, identity.Methods[0], in)
	if err = cmp.Or(err, m.dangling.check(in.project)); err != nil {
		return reply{}, err
	}
	return m.tokenReply(r, http.StatusCreated, t), nil
}

// checkPassword returns the user's ID, or "" if the password is wrong.
func (m *Mock) checkPassword(who reference, password string) string {
	if u := m.users.get(lookUp(m, &m.users.table, who)); u != nil && password != "" && u.Password == password {
		return u.ID
	}
	return ""
}

func (m *Mock) readScope(raw json.RawMessage) (scope, error) {
	if raw == nil || string(raw) == `"unscoped"` {
		return scope{}, nil
	}
	var asked struct {
		Project *reference      `json:"project"`
		Domain  *reference      `json:"domain"`
		System  json.RawMessage `json:"system"`
	}
	switch err := json.Unmarshal(raw, &asked); {
	case err != nil:
	case asked.Project != nil && asked.Project.ID == "" && asked.Project.Domain == nil:
		return scope{}, invalid("A project's name needs its domain.")
	case asked.Project != nil:
		return scope{project: lookUp(m, &m.projects.table, *asked.Project)}, nil
	case asked.Domain != nil:
		return scope{domain: lookUp(m, &m.domains.table, *asked.Domain)}, nil
	case asked.System != nil:
		return scope{system: true}, nil
	}
	return scope{}, invalid("The scope must be a project, a domain or the system.")
}

// signInV2 takes JSON alone. Its users and tenant names are those of the default domain.
func (m *Mock) signInV2(r request) (reply, error) {
	var body struct {
		Auth struct {
			Credentials struct {
				Username string `json:"username"`
				Password string `json:"password"`
			} `json:"passwordCredentials"`
			Token      reference `json:"token"`
			TenantID   string    `json:"tenantId"`
			TenantName string    `json:"tenantName"`
		} `json:"auth"`
	}
	if json.Unmarshal(r.body, &body) != nil {
		return reply{}, invalid("The body must be JSON.")
	}
	auth, home := body.Auth, &reference{ID: defaultDomain}
	userID := m.checkPassword(reference{Name: auth.Credentials.Username, Domain: home}, auth.Credentials.Password)
	if parent := m.validToken(auth.Token.ID); parent != nil {
		userID = parent.userID
	}
	var in scope
	if cmp.Or(auth.TenantID, auth.TenantName) != "" {
		in.project = lookUp(m, &m.projects.table, reference{ID: auth.TenantID, Name: auth.TenantName, Domain: home})
	}
	t, err := m.issue(userID, "password", in)
	if err != nil {
		return reply{}, err
	}

	issued := fields{"id": encode(t.id), "expires": encode(t.expires.UTC().Format("2006-01-02T15:04:05Z"))}
	if tenant := m.projects.get(in.project); tenant != nil {
		issued["tenant"] = encode(reference{ID: tenant.ID, Name: tenant.Name})
	}
	return named(http.StatusOK, "access", fields{
		"token":          encode(issued),
		"user":           join(encode(reference{ID: userID, Name: m.users.get(userID).Name}), fields{"roles": encode(m.roleReferences(t))}),
		"serviceCatalog": encode(m.catalogV2(in.project)),
	}), nil
}
