package keystonemock_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// caller sends requests straight to a handler.
type caller struct {
	t       testing.TB
	handler http.Handler
	token   string
}

func (c caller) do(method, path, body string, headers ...string) *httptest.ResponseRecorder {
	req := httptest.NewRequestWithContext(c.t.Context(), method, path, strings.NewReader(body))
	for pair := range slices.Chunk(append([]string{"Content-Type", "application/json", "X-Auth-Token", c.token}, headers...), 2) {
		req.Header.Set(pair[0], pair[1])
	}
	reply := httptest.NewRecorder()
	c.handler.ServeHTTP(reply, req)
	return reply
}

// expect takes the wanted status, and after a space, text that the body must hold.
func (c caller) expect(want, method, path, body string, headers ...string) {
	c.t.Helper()
	reply := c.do(method, path, body, headers...)
	status, text, _ := strings.Cut(want, " ")
	if strconv.Itoa(reply.Code) != status || !strings.Contains(reply.Body.String(), text) {
		c.t.Errorf("%s %s: got %d %.300s, want %s", method, path, reply.Code, reply.Body, want)
	}
}

func signInBody(user, password, project string) string {
	return fmt.Sprintf(`{"auth": {"identity": {"methods": ["password"], "password": {"user": {"name": %q, "password": %q, "domain": {"id": "default"}}}},
		"scope": {"project": {"name": %q, "domain": {"id": "default"}}}}}`, user, password, project)
}

func (c caller) as(user, password, project string) caller {
	c.token = c.do("POST", "/v3/auth/tokens", signInBody(user, password, project)).Header().Get("X-Subject-Token")
	return c
}

func start(t testing.TB, opts keystonemock.Options) (*keystonemock.Mock, caller) {
	t.Helper()
	mock, err := keystonemock.New(opts)
	if err != nil {
		t.Fatal(err)
	}
	return mock, caller{t: t, handler: mock}.as("admin", "secret", "admin")
}

const (
	groups  = "/v3/OS-EP-FILTER/endpoint_groups"
	fixture = `
regions: [{id: europe}, {id: north, parent: europe}]
services:
  - {type: compute, endpoints: [{id: nova, region: north, url: "https://nova/$(project_id)s"}]}
endpoint_groups: [{id: g, name: north, filters: {region_id: north}}]
projects: [{id: p, name: web, endpoint_groups: [g], endpoints: [nova]}]
users: [{name: dev, password: pw, roles: {web: member}}]
`
)

func TestTokensAreChecked(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		mock, admin := start(t, keystonemock.Options{Fixture: []byte(fixture), TokenTTL: time.Minute})
		dev := admin.as("dev", "pw", "web")
		admin.expect("200", "GET", groups, "")
		dev.expect("403", "GET", groups, "")
		dev.expect("403 forbidden", "GET", "/v2.0/OS-KSCATALOG/endpointTemplates", "")
		dev.expect("200 https://nova/p", "GET", "/v3/auth/catalog", "")
		admin.expect("401", "GET", groups, "", "X-Auth-Token", "forged")
		admin.expect("401", "POST", "/v3/auth/tokens", signInBody("dev", "pw", "admin"))

		admin.expect("204", "DELETE", "/v3/projects/p", "")
		dev.expect("401", "GET", "/v3/auth/catalog", "")
		time.Sleep(time.Minute)
		admin.expect("401", "GET", groups, "")
		admin = admin.as("admin", "secret", "admin")
		mock.ExpireTokens()
		admin.expect("401", "GET", groups, "")
	})
}

func TestDialects(t *testing.T) {
	const templates = "/v2.0/OS-KSCATALOG/endpointTemplates"
	template := `{"OS-KSCATALOG:endpointTemplate": {"type": "compute", "name": "compute", "versionId": "2"}}`
	_, server := start(t, keystonemock.Options{Fixture: []byte(fixture)})
	_, spec := start(t, keystonemock.Options{Fixture: []byte(fixture), Dialect: keystonemock.DialectSpec})
	for _, c := range []struct{ method, path, body, accept, keystone, spec string }{
		{"GET", groups, "", "", `200 "endpoint_groups":[{"id"`, `200 "endpoint_groups":[{"endpoint_group":{"id"`},
		{"GET", groups + "/g/projects/p", "", "", `200 {"project_endpoint_group":`, `200 {"project":`},
		{"GET", groups + "/absent/projects", "", "", `200 "projects":[]`, `404 "error"`},
		{"PATCH", groups + "/g", `{"endpoint_group": {"filters": {"interface": "bogus"}}}`, "", "200", "400"},
		{"POST", templates, template, "", `201 {"id":"1","type":"compute","name":"compute","versionId"`, `201 {"id":1,"type":"compute","enabled":false`},
		{"POST", templates, `{"OS-KSCATALOG:endpointTemplate": {"type": "dns"}}`, "", `400 {"badRequest":{"code":"400"`, "201"},
		{"GET", templates, "", "", `200 "OS-KSCATALOG:endpointTemplates_links":[]`, `203 "OS-KSCATALOG:endpointsTemplates_links":[]`},
		{"GET", templates + "/1", "", "application/xml", `200 <version xmlns="http://docs.openstack.org/identity/api/v2.0" id="2">`, `203 <version id="2">`},
		{"GET", templates + "/9", "", "application/xml", `404 <itemNotFound xmlns=`, `404 <itemNotFound xmlns=`},
		{"PUT", templates + "/1", template, "", `201 {"id":"1"`, "405 badMethod"},
		{"PATCH", templates + "/1", "", "", "404 <!doctype html>", "405 badMethod"},
	} {
		server.expect(c.keystone, c.method, c.path, c.body, "Accept", c.accept)
		spec.expect(c.spec, c.method, c.path, c.body, "Accept", c.accept)
	}
	for range 10 {
		server.expect("201", "POST", templates, template)
	}
	server.expect(`200 ?marker=10\u0026limit=10"`, "GET", templates, "")
	server.expect("415 badMediaType", "POST", templates, template, "Content-Type", "text/plain")
}

func TestHugeRequestsAreRefused(t *testing.T) {
	_, admin := start(t, keystonemock.Options{})
	admin.expect("413 at most 1048576 bytes", "POST", groups, strings.Repeat(" ", 1<<20+1))
}

func TestConcurrentWritesAllLand(t *testing.T) {
	_, admin := start(t, keystonemock.Options{Fixture: []byte(fixture)})
	var calls sync.WaitGroup
	var conflicts atomic.Int32
	for i := range 40 {
		calls.Go(func() {
			if admin.do("POST", "/v3/projects", fmt.Sprintf(`{"project": {"name": "p%d"}}`, i/2)).Code == http.StatusConflict {
				conflicts.Add(1)
			}
			admin.expect("200", "PATCH", groups+"/g", `{"endpoint_group": {"filters": {"interface": "public"}}}`)
			admin.as("dev", "pw", "web").expect("200 nova", "GET", "/v3/auth/catalog", "")
		})
	}
	calls.Wait()
	if conflicts.Load() != 20 {
		t.Errorf("%d of 40 creations met a conflict, want 20", conflicts.Load())
	}
}

func TestInjectedLatency(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		mock, admin := start(t, keystonemock.Options{Latency: time.Second})
		mock.Inject(keystonemock.Fault{PathContains: "regions", Times: 1, Delay: time.Minute})
		began := time.Now()
		admin.expect("200", "GET", "/v3/regions", "")
		admin.expect("200", "GET", "/v3/regions", "")
		if waited := time.Since(began); waited != 62*time.Second {
			t.Errorf("the fake clock moved by %s, want 1m2s", waited)
		}
	})
}

func TestBadFixturesSayWhereAndWhy(t *testing.T) {
	for text, want := range map[string]string{
		"\nproject: []":                         "line 2: field project not found here",
		"projects: [{name: a, colour: red}]":    "line 1: field colour not found here",
		"projects: web":                         "line 1: cannot unmarshal !!str `web` here",
		"projects: [{name: a}, {name: a}]":      `projects[1]: The project "a" exists already.`,
		"projects: [{id: a/b, name: a}]":        "have no slash",
		"projects: [{name: a, endpoints: [e]}]": `projects[0]: There is no endpoint "e".`,
		"projects: [{name: a, domain: d}]":      `projects[0]: There is no domain "d".`,
		"projects: [{name: a, parent: b}]":      `projects[0]: There is no project "b".`,
		"domains: [{name: Default}]":            "domains[0]: The domain",
		"domains: [{id: d, name: d}]\nprojects: [{id: a, name: a}, {name: b, domain: d, parent: a}]":                    "in another domain",
		"domains: [{id: d, name: d}]\nprojects: [{name: admin, domain: d}]\nusers: [{name: a, roles: {admin: member}}]": "Projects of 2 domains",
		"regions: [{id: a, parent: b}]":                               `regions[0]: There is no region "b".`,
		"services: [{type: a, endpoints: [{}]}]":                      "services[0]: endpoints[0]: The url must be a URL",
		"endpoint_groups: [{name: a}]":                                "The filters must not be empty.",
		"users: [{name: a, roles: {admin: x}}]":                       `There is no role named "x".`,
		"regions: []\n# Z\xfcrich":                                    "line 2 is not UTF-8",
		"```yaml\nregions: []\n```":                                   "line 1 is a code fence",
		"regions:\n\t- id: a":                                         "line 2 is indented with a tab",
		"regions:\n\u00a0\u00a0- id: a":                               "line 2 has a no-break space",
		"regions:\n  - id:\u00a0a":                                    "line 2 has a no-break space",
		"  ```\nregions: []":                                          "line 1 is a code fence",
		"regions:\n-\tid: a":                                          "line 2 is indented with a tab",
		"sign_in_project: a":                                          "needs whole_cloud",
		"whole_cloud: true":                                           "needs at least one of domains",
		"whole_cloud: true\nsign_in_project: a\ndomains: [{name: d}]": `sign_in_project: There is no project "a".`,
		"regions: []\n---\nprojects: []":                              "one YAML document",
	} {
		if _, err := keystonemock.New(keystonemock.Options{Fixture: []byte(text)}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func BenchmarkNew(b *testing.B) {
	for b.Loop() {
		start(b, keystonemock.Options{})
	}
}

// BenchmarkRequests repeats a mix of requests beside more and more unrelated objects.
func BenchmarkRequests(b *testing.B) {
	for _, unrelated := range []int{0, 10_000} {
		b.Run(fmt.Sprint("unrelated=", unrelated), func(b *testing.B) {
			_, admin := start(b, keystonemock.Options{Fixture: []byte(fixture)})
			for i := range unrelated {
				admin.expect("201", "POST", "/v3/projects", fmt.Sprintf(`{"project": {"name": "p%d"}}`, i))
				admin.expect("201", "POST", groups, `{"endpoint_group": {"name": "other", "filters": {"interface": "admin"}}}`)
				admin.expect("201", "POST", "/v3/endpoints", `{"endpoint": {"service_id": "identity", "interface": "admin", "url": "https://a"}}`)
			}
			for b.Loop() {
				admin.expect("204", "DELETE", groups+"/g/projects/p", "")
				admin.expect("204", "PUT", groups+"/g/projects/p", "")
				admin.expect("200", "GET", groups+"?name=north", "")
				admin.expect("200", "GET", groups+"/g/projects", "")
				admin.expect("201", "POST", "/v3/auth/tokens", signInBody("dev", "pw", "web"))
			}
		})
	}
}

// These answers are those of the 2011 server.
func TestV2OnlyHasThatServersFaults(t *testing.T) {
	const templates, endpoints = "/v2.0/OS-KSCATALOG/endpointTemplates", "/v2.0/tenants/p/OS-KSCATALOG/endpoints"
	_, server := start(t, keystonemock.Options{V2Only: true, Fixture: []byte(fixture)})
	signedIn := server.do("POST", "/v2.0/tokens", `{"auth": {"passwordCredentials": {"username": "admin", "password": "secret"}, "tenantName": "admin"}}`)
	server.token = regexp.MustCompile(`"token":\{[^{}]*"id":"([^"]+)"`).FindStringSubmatch(signedIn.Body.String())[1]
	listed := func(path, want string) {
		t.Helper()
		found := regexp.MustCompile(`"id":"?\d+|marker=\d+`).FindAllString(server.do("GET", path, "").Body.String(), -1)
		if got := strings.NewReplacer(`"id":`, "", `"`, "").Replace(strings.Join(found, " ")); got != want {
			t.Errorf("%s: got %s, want %s", path, got, want)
		}
	}

	server.expect(`201 {"id":"1","type":"compute","name":"compute","global":true,"enabled":true}`, "POST", templates,
		`<endpointTemplate xmlns="http://docs.openstack.org/identity/api/ext/OS-KSCATALOG/v1.0" type="compute" name="compute" global="false" enabled="false">
			<version id="2"/></endpointTemplate>`, "Content-Type", "application/xml")
	for i := 2; i <= 25; i++ {
		server.expect("201", "POST", templates, `{"OS-KSCATALOG:endpointTemplate": {"type": "compute", "name": "compute"}}`)
		if i == 11 {
			listed(templates, "11 10 9 8 7 6 5 4 3 2")
		}
	}
	listed(templates, "25 24 23 22 21 20 19 18 17 16 marker=11")
	listed(templates+"?marker=11&limit=10", "25 24 23 22 21 20 19 18 17 16 marker=21")
	listed(templates+"?marker=21&limit=10", "25 24 23 22")

	give := func(want, id string) {
		server.expect(want, "POST", endpoints, `{"OS-KSCATALOG:endpointTemplate": {"id": `+id+`}}`)
	}
	give("201", "1")
	listed(endpoints, "1")
	give("201", "2")
	listed(endpoints, "1 2 marker=2")
	listed(endpoints+"?marker=2&limit=10", "2 marker=2")
	give("500 IntegrityError", "2")
	server.expect(`404 {"itemNotFound":{"code":404,"message":"Item not found."`, "GET", endpoints+"/1", "")
	server.expect("204", "DELETE", "/v2.0/tenants/other/OS-KSCATALOG/endpoints/1", "")
	server.expect(`300 {"choices":[{"id":"v2.0"`, "GET", "/v3", "")

	server.expect(`201 {"id":"1","name":"first"`, "POST", "/v2.0/tenants", `{"tenant": {"name": "first"}}`)
	server.expect("201", "POST", "/v2.0/tenants/1/OS-KSCATALOG/endpoints", `{"OS-KSCATALOG:endpointTemplate": {"id": 1}}`)
	server.expect("204", "DELETE", "/v2.0/tenants/1", "")
	server.expect(`201 {"id":"1","name":"next"`, "POST", "/v2.0/tenants", `{"tenant": {"name": "next"}}`)
	listed("/v2.0/tenants/1/OS-KSCATALOG/endpoints", "3")
}
