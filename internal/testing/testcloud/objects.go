package testcloud

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/gophercloud/gophercloud/v2"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/endpoints"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/projects"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/regions"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/roles"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/services"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/tokens"
	"github.com/gophercloud/gophercloud/v2/openstack/identity/v3/users"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// Region makes a region, under a parent unless that is empty.
func (c *Cloud) Region(id, parentID string) {
	c.t.Helper()
	OK(c.t, regions.Create(c.t.Context(), c.Identity, regions.CreateOpts{ID: id, ParentRegionID: parentID}).Err)
}

// Service makes a service that is named for its type, and returns its ID.
func (c *Cloud) Service(kind string) string {
	c.t.Helper()
	return Must(services.Create(c.t.Context(), c.Identity, services.CreateOpts{Type: kind, Extra: map[string]any{"name": kind}}).Extract())(c.t).ID
}

// Endpoint makes an endpoint, in no region if that is empty, and returns its ID.
func (c *Cloud) Endpoint(serviceID, iface, region string) string {
	c.t.Helper()
	return Must(endpoints.Create(c.t.Context(), c.Identity, endpoints.CreateOpts{
		Name: "test", ServiceID: serviceID, Availability: gophercloud.Availability(iface), Region: region, URL: "https://" + iface + ".example.com/v1",
	}).Extract())(c.t).ID
}

// DropAdminEndpoints deletes those that there are, as on a cloud that kolla-ansible has installed.
func (c *Cloud) DropAdminEndpoints() {
	c.t.Helper()
	for _, endpoint := range Must(keystone.Collect(c.Client.Endpoints.List(c.t.Context())))(c.t) {
		if endpoint.Interface == "admin" {
			c.Do(http.MethodDelete, "endpoints/"+endpoint.ID, "")
		}
	}
}

// BareProject makes a project on which nobody has a role, and returns its ID.
func (c *Cloud) BareProject(name string) string {
	c.t.Helper()
	return Must(projects.Create(c.t.Context(), c.Identity, projects.CreateOpts{Name: name}).Extract())(c.t).ID
}

// Project makes a project for which the admin can get a token, and returns its ID.
func (c *Cloud) Project(name string) string {
	c.t.Helper()
	id := c.BareProject(name)
	c.Grant(c.AdminID, id, "member")
	return id
}

// Tagged is [Cloud.Project] with tags.
func (c *Cloud) Tagged(name string, tags ...string) string {
	c.t.Helper()
	id := Must(projects.Create(c.t.Context(), c.Identity, projects.CreateOpts{Name: name, Tags: tags}).Extract())(c.t).ID
	c.Grant(c.AdminID, id, "member")
	return id
}

// User makes a user, and returns its ID.
func (c *Cloud) User(opts users.CreateOpts) string {
	c.t.Helper()
	return Must(users.Create(c.t.Context(), c.Identity, opts).Extract())(c.t).ID
}

// Grant gives a user a role on a project.
func (c *Cloud) Grant(userID, projectID, role string) {
	c.t.Helper()
	OK(c.t, roles.Assign(c.t.Context(), c.Identity, c.roles[role], roles.AssignOpts{UserID: userID, ProjectID: projectID}).ExtractErr())
}

// ServiceProject makes a project in which a new user of the default domain has a role, and returns its ID.
func (c *Cloud) ServiceProject(name, user, role string) string {
	c.t.Helper()
	id := c.Project(name)
	c.Grant(c.User(users.CreateOpts{Name: user}), id, role)
	return id
}

// RoleID returns the ID of a built-in role.
func (c *Cloud) RoleID(name string) string { return c.roles[name] }

// Group makes an endpoint group, gives it to the projects, and returns its ID.
func (c *Cloud) Group(name string, filters keystone.EndpointFilters, projectIDs ...string) string {
	c.t.Helper()
	group := Must(c.Client.EndpointGroups.Create(c.t.Context(), keystone.EndpointGroupCreateOpts{Name: name, Filters: filters}))(c.t)
	for _, projectID := range projectIDs {
		OK(c.t, c.Client.EndpointGroups.AddProject(c.t.Context(), group.ID, projectID))
	}
	return group.ID
}

// Call sends JSON text, or nothing, to a path below /v3, and returns the reply whatever its status.
func (c *Cloud) Call(method, path, body string) (status int, reply []byte) {
	c.t.Helper()
	return Send(c.t, method, c.URL+"/v3/"+path, body, "X-Auth-Token", c.Identity.Token())
}

// Do is [Cloud.Call] for a request that must succeed.
func (c *Cloud) Do(method, path, body string) {
	c.t.Helper()
	if status, reply := c.Call(method, path, body); status >= http.StatusMultipleChoices {
		c.t.Fatalf("%s %s: %d %s", method, path, status, reply)
	}
}

// Make creates an object of a core collection, such as "group", from JSON fields, and returns its ID.
func (c *Cloud) Make(kind, fields string) string {
	c.t.Helper()
	status, body := c.Call(http.MethodPost, kind+"s", fmt.Sprintf("{%q: {%s}}", kind, fields))
	var reply map[string]struct{ ID string }
	if json.Unmarshal(body, &reply) != nil || status != http.StatusCreated {
		c.t.Fatalf("making a %s: %d %s", kind, status, body)
	}
	return reply[kind].ID
}

// Send makes one request, with headers given as names and values in turn.
func Send(t testing.TB, method, url, body string, headers ...string) (status int, reply []byte) {
	t.Helper()
	status, _, reply = Exchange(t, method, url, body, headers...)
	return status, reply
}

// Exchange is [Send] for a test that also reads the reply's headers.
func Exchange(t testing.TB, method, url, body string, headers ...string) (status int, header http.Header, reply []byte) {
	t.Helper()
	req := Must(http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(body)))(t)
	if body != "" {
		req.Header.Set("Content-Type", "application/json")
	}
	for pair := range slices.Chunk(headers, 2) {
		req.Header.Set(pair[0], pair[1])
	}
	resp, err := http.DefaultClient.Do(req)
	OK(t, err)
	defer resp.Body.Close()
	return resp.StatusCode, resp.Header, Must(io.ReadAll(resp.Body))(t)
}

// Token signs the admin in to a project.
func (c *Cloud) Token(projectID string) tokens.CreateResult {
	c.t.Helper()
	result := tokens.Create(c.t.Context(), c.Identity, &tokens.AuthOptions{
		UserID: c.AdminID, Password: keystonemock.AdminPassword, Scope: tokens.Scope{ProjectID: projectID},
	})
	OK(c.t, result.Err)
	return result
}

// Catalog returns what a new token for the project carries, as sorted "type interface region".
func (c *Cloud) Catalog(projectID string) []string {
	c.t.Helper()
	var lines []string
	for _, service := range Must(c.Token(projectID).ExtractServiceCatalog())(c.t).Entries {
		for _, endpoint := range service.Endpoints {
			lines = append(lines, service.Type+" "+endpoint.Interface+" "+endpoint.RegionID)
		}
	}
	slices.Sort(lines)
	return lines
}
