//go:build keystone

package conformance_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// call is a request, with aliases such as "<project 3>" in the place of IDs.
type call struct {
	method, path, body string
	// makes is the kind of object whose ID the server chooses.
	makes string
}

// generator makes random calls, good and bad, about the objects made so far.
type generator struct {
	*rand.Rand
	made map[string][]string
}

func (g generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

// mostly picks the first choice four times in five.
func (g generator) mostly(usual string, others ...string) string {
	if g.IntN(5) > 0 {
		return usual
	}
	return g.pick(others...)
}

// id picks among the latest objects, so that calls meet on them. Some are deleted by now.
func (g generator) id(kind string) string {
	made := g.made[kind]
	if len(made) == 0 || g.IntN(12) == 0 {
		return "absent"
	}
	return g.pick(made[max(0, len(made)-3):]...)
}

func (g generator) region() string { return g.pick("north", "south", "RegionOne") }

// object writes a body from the members that are not empty.
func object(name string, members ...string) string {
	return fmt.Sprintf(`{%q: {%s}}`, name, strings.Join(slices.DeleteFunc(members, func(m string) bool { return m == "" }), ", "))
}

func (g generator) filters() string {
	return g.mostly(
		`"filters": `+g.pick(
			`{"region_id": "`+g.region()+`"}`, `{"interface": "public"}`, `{"service_id": "`+g.id("service")+`"}`,
			`{"service_id": "<service 0>", "interface": "public"}`, `{"region_id": "`+g.region()+`", "interface": "internal"}`,
			`{"region_id": null}`, `{"region_id": ""}`, // The mock also stores what only Keystone 22 does.
		),
		``, `"filters": {}`, `"filters": null`, `"filters": []`, `"filters": {"enabled": true}`, `"filters": {"region": "north"}`)
}

func (g generator) groupName() string {
	return g.mostly(`"name": "`+g.pick("a", "b", " a ")+`"`, ``, `"name": ""`, `"name": " "`, `"name": null`, `"name": 7`, `"name": "`+strings.Repeat("é", 255+g.IntN(2))+`"`)
}

func (g generator) description() string {
	return g.mostly(g.pick(``, `"description": "text"`, `"description": ""`, `"description": null`), `"description": 7`, `"colour": "red"`, ``, ``)
}

func (g generator) enabled() string {
	return g.mostly(g.pick(``, `"enabled": true`, `"enabled": true`, `"enabled": false`), `"enabled": "yes"`, `"enabled": null`, ``, ``)
}

func (g generator) next() call {
	return []func() call{g.core, g.core, g.group, g.group, g.association, g.association, g.association, g.token, g.federation, g.federation}[g.IntN(10)]()
}

func (g generator) core() call {
	url := g.mostly(`"url": "https://a.example.com"`, `"url": "https://a/$(project_id)s/%(user_id)s"`, `"url": "https://a/$(nope)s"`, `"url": "a"`, `"url": "https://a/100%"`)
	endpoint := func() call {
		return call{"POST", "endpoints", object("endpoint", `"service_id": "`+g.id("service")+`"`, `"interface": "`+g.mostly(g.pick("public", "internal"), "bogus")+`"`,
			g.pick(``, `"region_id": "`+g.region()+`"`, `"region": "`+g.region()+`"`), url, g.enabled()), "endpoint"}
	}
	calls := []call{
		{"POST", "projects", object("project", fmt.Sprintf(`"name": "p%d"`, g.IntN(12))), "project"},
		{"POST", "services", object("service", g.mostly(`"type": "compute"`, ``, `"type": ""`), g.pick(``, `"name": "nova"`), g.enabled()), "service"},
		{"POST", "regions", object("region", `"id": "`+g.region()+`"`, g.mostly(``, `"parent_region_id": "RegionOne"`, `"parent_region_id": "absent"`)), ""},
		endpoint(), endpoint(), endpoint(),
		{"PUT", "regions/" + g.pick(g.region(), "east"), object("region", g.mostly(`"description": "text"`, `"id": "east"`)), ""},
		{"POST", "projects", object("project", fmt.Sprintf(`"name": "d%d"`, g.IntN(3)), `"is_domain": true`), ""},
		{"POST", "projects", object("project", fmt.Sprintf(`"name": "p%d"`, g.IntN(12)), `"tags": `+g.mostly(`["eu", "gold"]`, `["a,b"]`, `[""]`)), "project"},
		g.tag(), g.tag(), g.tag(),
		{"POST", "groups", object("group", fmt.Sprintf(`"name": "g%d"`, g.IntN(3))), ""},
		{"GET", g.pick("domains", "projects?is_domain=true", "OS-FEDERATION/projects", "OS-FEDERATION/domains", "auth/projects", "groups?name=g1", "endpoints?limit=1"), "", ""},
		{"PATCH", "endpoints/" + g.id("endpoint"), object("endpoint", g.enabled(), g.pick(``, url)), ""},
		{"PATCH", "services/" + g.id("service"), object("service", g.enabled()), ""},
		{"GET", g.pick("projects", "services", "regions", "endpoints", "endpoints?interface=public", "projects?name=p1", "no/such/route", ""), "", ""},
		{"DELETE", g.pick("projects/"+g.id("project"), "endpoints/"+g.id("endpoint"), "services/"+g.id("service"), "regions/"+g.region()), "", ""},
	}
	return calls[g.IntN(len(calls))]
}

func (g generator) tag() call {
	all := "projects/" + g.id("project") + "/tags"
	calls := []call{
		{g.pick("GET", "GET", "HEAD", "DELETE"), all, "", ""},
		{"PUT", all, g.mostly(g.pick(`{"tags": ["eu", "gold"]}`, `{"tags": []}`), `{"tags": ["a,b"]}`, `{"tags": ["eu", "eu"]}`, `{"tags": "eu"}`, `{}`), ""},
		{g.pick("PUT", "PUT", "GET", "HEAD", "DELETE"), all + "/" + g.mostly(g.pick("eu", "gold"), "a,b"), "", ""},
	}
	return calls[g.IntN(len(calls))]
}

func (g generator) group() call {
	const all = "OS-EP-FILTER/endpoint_groups"
	one := all + "/" + g.id("endpoint_group")
	create := call{"POST", all, g.mostly(object("endpoint_group", g.groupName(), g.filters(), g.description()), `{`, `{}`, `{"endpoint_group": null}`, object("endpoint_group", g.groupName(), g.filters())), "endpoint_group"}
	calls := []call{
		create, create, create,
		{"PATCH", one, object("endpoint_group", g.pick(``, g.groupName()), g.pick(``, g.filters()), g.description()), ""},
		{"PATCH", one, object("endpoint_group", g.filters()), ""},
		{g.pick("GET", "GET", "HEAD", "DELETE", "PUT"), one, "", ""},
		{"GET", g.pick(all, all+"/", all+"?name=a", one+"/endpoints", one+"/projects"), "", ""},
	}
	return calls[g.IntN(len(calls))]
}

func (g generator) association() call {
	project, method := "projects/"+g.id("project"), g.pick("PUT", "PUT", "PUT", "HEAD", "GET", "DELETE")
	calls := []call{
		{method, "OS-EP-FILTER/" + project + "/endpoints/" + g.id("endpoint"), "", ""},
		{method, "OS-EP-FILTER/endpoint_groups/" + g.id("endpoint_group") + "/" + project, "", ""},
		{"GET", "OS-EP-FILTER/" + g.pick(project+"/endpoints", project+"/endpoint_groups", "endpoints/"+g.id("endpoint")+"/projects", project+"/service_providers"), "", ""},
	}
	return calls[g.IntN(len(calls))]
}

func (g generator) token() call {
	scope := g.mostly(`, "scope": {"project": {"id": "`+g.id("project")+`"}}`, ``, `, "scope": {"system": {"all": true}}`)
	return call{"POST", "auth/tokens", `{"auth": {"identity": {"methods": ["password"], "password": {"user": {"id": "<user 0>", "password": "` +
		g.mostly(keystonemock.AdminPassword, keystonemock.AdminPassword, "wrong") + `"}}}` + scope + `}}`, ""}
}

func (g generator) federation() call {
	name, write := g.pick("x", "y"), g.pick("PUT", "PUT", "PATCH")
	idp, sp, mapping := "OS-FEDERATION/identity_providers/"+name, "OS-FEDERATION/service_providers/"+name, "OS-FEDERATION/mappings/"+name
	protocol := idp + "/protocols/saml2"
	calls := []call{
		{write, idp, object("identity_provider", g.description(), g.enabled(), g.mostly(``, `"domain_id": "default"`, `"domain_id": "absent"`),
			g.pick(``, `"remote_ids": ["a"]`, `"remote_ids": ["c", "b"]`, `"remote_ids": null`, `"remote_ids": ["d", "d"]`),
			g.mostly(``, `"authorization_ttl": 5`, `"authorization_ttl": null`, `"authorization_ttl": -1`)), ""},
		{write, sp, object("service_provider", g.mostly(`"auth_url": "https://a"`, ``, `"auth_url": "a"`), `"sp_url": "https://b"`,
			g.description(), g.enabled(), g.pick(``, `"relay_state_prefix": "x:"`)), ""},
		{write, mapping, object("mapping", g.mostly(`"rules": [{"local": [{"user": {"name": "{0}"}}], "remote": [{"type": "a"}]}]`, ``, `"rules": []`, `"rules": [{"local": []}]`,
			`"rules": [{"local": [{"projects": [{"name": "a", "roles": [], "domain": {"id": "b"}}]}], "remote": [{"type": "a"}]}]`), g.pick(``, `"schema_version": "2.0"`)), ""},
		{write, protocol, object("protocol", g.mostly(`"mapping_id": "`+g.pick("x", "y")+`"`, ``, `"mapping_id": "a b"`), g.pick(``, `"remote_id_attribute": "iss"`)), ""},
		{g.pick("GET", "GET", "DELETE"), g.pick(idp, sp, mapping, protocol), "", ""},
		{"GET", g.pick("OS-FEDERATION/identity_providers", "OS-FEDERATION/service_providers?enabled=true", "OS-FEDERATION/mappings", idp+"/protocols"), "", ""},
	}
	return calls[g.IntN(len(calls))]
}
