package keystone

import (
	"fmt"
	"net/http"
	"slices"

	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/tokens"
)

// Scope is what a token is for. It is empty for an unscoped token, and for one
// that did not come from a v3 sign-in.
type Scope struct {
	ProjectID, ProjectName string
	// DomainID and DomainName are set only for a token of a domain itself.
	DomainID, DomainName string
	System               bool
	Roles                []string
}

// Scope returns what the client's token is for.
func (c *Client) Scope() Scope { return c.conn.scope() }

func (c *connection) scope() Scope {
	var token struct {
		Project, Domain Named
		System          struct{ All bool }
		Roles           []Named
	}
	// A reply that cannot be read leaves the scope empty.
	switch result := c.provider.GetAuthResult().(type) {
	case tokens.CreateResult:
		_ = result.ExtractInto(&token)
	case tokens.GetResult:
		_ = result.ExtractInto(&token)
	}
	scope := Scope{
		ProjectID: token.Project.ID, ProjectName: token.Project.Name,
		DomainID: token.Domain.ID, DomainName: token.Domain.Name, System: token.System.All,
	}
	for _, role := range token.Roles {
		scope.Roles = append(scope.Roles, role.Name)
	}
	slices.Sort(scope.Roles)
	return scope
}

func (c *connection) usesApplicationCredential() bool {
	var token struct{ Methods []string }
	result, signedIn := c.provider.GetAuthResult().(tokens.CreateResult)
	return signedIn && result.ExtractInto(&token) == nil && slices.Contains(token.Methods, "application_credential")
}

// forbidden sets what a call needs under Keystone's default policy against what the token has.
func (s Scope) forbidden(method string) error {
	needs := "the admin role on a project or on the system"
	if method == http.MethodGet || method == http.MethodHead {
		needs += ", or the reader role on the system"
	}
	var has string
	switch {
	case s.ProjectID != "":
		has = fmt.Sprintf("is for project %q, with the roles %q", s.ProjectName, s.Roles)
	case s.DomainID != "":
		has = fmt.Sprintf("is for domain %q, and no role on a domain will do", s.DomainName)
	case s.System:
		has = fmt.Sprintf("is for the system, with the roles %q", s.Roles)
	default:
		has = "has no scope, or none that is known"
	}
	return fmt.Errorf("by default this call needs %s; the token %s", needs, has)
}
