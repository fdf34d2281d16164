package keystonemock

import (
	"cmp"
	"net/http"
	"regexp"
	"strings"
)

const (
	jsonHome     = "application/json-home"
	relationBase = "https://docs.openstack.org/api/openstack-identity/3/"
)

// relations names, by extension, those of the mock's routes that today's Keystone has.
var relations = map[string]map[string]string{
	"": { //nolint:gosec // These are paths, not credentials.
		"auth_tokens": "/auth/tokens", "auth_catalog": "/auth/catalog",
		"auth_projects": "/auth/projects", "auth_domains": "/auth/domains",
		"groups": "/groups", "group": "/groups/{group_id}",
		"domains": "/domains", "domain": "/domains/{domain_id}",
		"projects": "/projects", "project": "/projects/{project_id}",
		"users": "/users", "user": "/users/{user_id}",
		"roles": "/roles", "role": "/roles/{role_id}", "role_assignments": "/role_assignments",
		"regions": "/regions", "region": "/regions/{region_id}",
		"services": "/services", "service": "/services/{service_id}",
		"endpoints": "/endpoints", "endpoint": "/endpoints/{endpoint_id}",

		"application_credentials": "/users/{user_id}/application_credentials",
		"project_tags":            "/projects/{project_id}/tags/{value}",
		"project_user_role":       "/projects/{project_id}/users/{user_id}/roles/{role_id}",
		"domain_user_role":        "/domains/{domain_id}/users/{user_id}/roles/{role_id}",
		"system_user_role":        "/system/users/{user_id}/roles/{role_id}",
	},
	"OS-EP-FILTER": {
		"endpoint_groups":                         "/endpoint_groups",
		"endpoint_group":                          "/endpoint_groups/{endpoint_group_id}",
		"endpoints_in_endpoint_group":             "/endpoint_groups/{endpoint_group_id}/endpoints",
		"projects_associated_with_endpoint_group": "/endpoint_groups/{endpoint_group_id}/projects",
		"endpoint_group_to_project_association":   "/endpoint_groups/{endpoint_group_id}/projects/{project_id}",
		"endpoint_projects":                       "/endpoints/{endpoint_id}/projects",
		"project_endpoint_groups":                 "/projects/{project_id}/endpoint_groups",
		"project_endpoints":                       "/projects/{project_id}/endpoints",
		"project_endpoint":                        "/projects/{project_id}/endpoints/{endpoint_id}",
	},
	"OS-FEDERATION": {
		"identity_providers": "/identity_providers", "identity_provider": "/identity_providers/{idp_id}",
		"service_providers": "/service_providers", "service_provider": "/service_providers/{service_provider_id}",
		"mappings": "/mappings", "mapping": "/mappings/{mapping_id}",

		"identity_provider_protocols": "/identity_providers/{idp_id}/protocols",
		"identity_provider_protocol":  "/identity_providers/{idp_id}/protocols/{protocol_id}",
	},
}

type homeResource struct {
	Href     string            `json:"href,omitempty"`
	Template string            `json:"href-template,omitempty"`
	Vars     map[string]string `json:"href-vars,omitempty"`
}

var templateVariable = regexp.MustCompile(`\{(\w+)\}`)

func (m *Mock) wantsHome(r request) bool {
	return strings.HasPrefix(r.Header.Get("Accept"), jsonHome) && !isV2(r.Request) && !m.opts.V2Only
}

// home answers with the JSON Home document, whose paths begin with the prefix.
func home(prefix string) reply {
	resources := map[string]homeResource{}
	for extension, paths := range relations {
		base, root := relationBase, prefix
		if extension != "" {
			base, root = relationBase+"ext/"+extension+"/1.0/", prefix+"/"+extension
		}
		for name, path := range paths {
			resource := homeResource{Href: root + path}
			if vars := homeVariables(base, path); len(vars) > 0 {
				resource = homeResource{Template: root + path, Vars: vars}
			}
			resources[base+"rel/"+name] = resource
		}
	}
	for _, name := range []string{"projects", "domains"} { // Keystone gives these the path of their twins.
		resources[relationBase+"ext/OS-FEDERATION/1.0/rel/"+name] = resources[relationBase+"rel/auth_"+name]
	}
	answer := named(http.StatusOK, "resources", resources)
	answer.contentType = jsonHome
	return answer
}

// longNames are those of variables that a path has by a short one.
var longNames = map[string]string{"value": "tag_value"}

// homeVariables names a path's variables. That of a core object keeps its name in an extension.
func homeVariables(base, path string) map[string]string {
	vars := map[string]string{}
	for _, found := range templateVariable.FindAllStringSubmatch(path, -1) {
		name, owner := found[1], base
		if relations[""][strings.TrimSuffix(name, "_id")] != "" {
			owner = relationBase
		}
		vars[name] = owner + "param/" + cmp.Or(longNames[name], name)
	}
	return vars
}
