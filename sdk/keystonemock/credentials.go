package keystonemock

import (
	"cmp"
	"net/http"
)

// credential is an application credential. It has all its user's roles in its project.
type credential struct {
	ID        string `json:"id"`
	Name      string `json:"name"`
	Secret    string `json:"secret"`
	UserID    string `json:"user_id"`
	ProjectID string `json:"project_id"`
}

func (m *Mock) serveCredentials() {
	m.credentials = table[credential]{noun: "application credential", keys: map[string]func(*credential) string{
		"name":    func(c *credential) string { return c.Name },
		"user_id": func(c *credential) string { return c.UserID },
	}}
	deleteWith(&m.credentials, "user_id", &m.users.table)

	m.routeFor(anyToken, "POST /v3/users/{user}/application_credentials", func(r request) (reply, error) {
		if r.PathValue("user") != r.token.userID || r.token.scope.project == "" {
			return reply{}, refuse(http.StatusForbidden, "Only its own user, with a project's token, can make an application credential.")
		}
		given, err := schema{required: []string{"name"}}.read(r, "application_credential", true)
		if err != nil {
			return reply{}, err
		}
		made := credential{ID: newID()}
		_, err = overlay(&made, given)
		made.Secret, made.UserID, made.ProjectID = cmp.Or(made.Secret, newID()), r.token.userID, r.token.scope.project
		if err = cmp.Or(err, unique(&m.credentials, made.ID, where{"name": made.Name, "user_id": made.UserID})); err != nil {
			return reply{}, err
		}
		m.credentials.put(made.ID, made)
		return named(http.StatusCreated, "application_credential", made), nil
	})
}
