package keystonemock

import "net/http"

type version struct {
	ID         string      `json:"id"`
	Status     string      `json:"status"`
	Updated    string      `json:"updated"`
	Links      []link      `json:"links"`
	MediaTypes []mediaType `json:"media-types"`
}

type mediaType struct {
	Base string `json:"base"`
	Type string `json:"type"`
}

type link struct {
	Rel  string `json:"rel"  xml:"rel,attr"`
	Href string `json:"href" xml:"href,attr"`
}

// serveVersions serves the documents from which clients discover the API.
func (m *Mock) serveVersions() {
	var served []func(request) version
	for _, api := range []struct{ path, id, updated string }{{"/v3", "v3.14", "2020-04-07"}, {"/v2.0", "v2.0", "2011-11-19"}} {
		if !m.serves(api.path) {
			continue
		}
		describe := func(r request) version {
			return version{
				ID: api.id, Status: "stable", Updated: api.updated + "T00:00:00Z", Links: []link{{"self", r.base() + api.path + "/"}},
				MediaTypes: []mediaType{{"application/json", "application/vnd.openstack.identity-" + api.path[1:] + "+json"}},
			}
		}
		served = append(served, describe)
		m.routeFor(public, "GET "+api.path, func(r request) (reply, error) {
			if m.wantsHome(r) {
				return home(""), nil
			}
			return named(http.StatusOK, "version", describe(r)), nil
		})
	}
	m.routeFor(public, "GET /{$}", func(r request) (reply, error) {
		if m.wantsHome(r) {
			return home("/v3"), nil
		}
		var versions []version
		for _, describe := range served {
			versions = append(versions, describe(r))
		}
		return named(http.StatusMultipleChoices, "versions", map[string][]version{"values": versions}), nil
	})
}
