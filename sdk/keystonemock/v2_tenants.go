package keystonemock

import (
	"encoding/json"
	"encoding/xml"
	"net/http"
)

var (
	tenantNames  = v2Names{element: xml.Name{Space: identityNamespace, Local: "tenant"}, member: "tenant"}
	serviceNames = v2Names{element: xml.Name{Space: "http://docs.openstack.org/identity/api/ext/OS-KSADM/v1.0", Local: "service"}, member: "OS-KSADM:service"}
)

// serveTenants has what it takes to set up OS-KSCATALOG's objects with no v3.
func (m *Mock) serveTenants() {
	m.route("GET /v2.0/tenants", func(r request) (reply, error) {
		name := r.URL.Query().Get("name")
		if p := m.projects.first(where{"name": name, "domain_id": defaultDomain}); p != nil {
			return namedV2(r, http.StatusOK, tenantNames, record{ID: p.ID, Name: p.Name, Enabled: &p.Enabled}), nil
		}
		return reply{}, noneNamed("tenant", name)
	})
	m.route("GET /v2.0/OS-KSADM/services", func(r request) (reply, error) {
		name := r.URL.Query().Get("name")
		if s := m.services.first(where{"name": name}); s != nil && name != "" {
			return namedV2(r, http.StatusOK, serviceNames, record{ID: s.ID, Name: s.Name, Type: s.Type}), nil
		}
		return reply{}, noneNamed("service", name)
	})
	m.route("POST /v2.0/tenants", m.addTenant)
	m.route("DELETE /v2.0/tenants/{id}", m.projects.remove)
}

func noneNamed(noun, name string) error {
	if name == "" {
		return invalid("The mock finds a %s only by ?name=.", noun)
	}
	return refuse(http.StatusNotFound, "No %s has the name %q.", noun, name)
}

func (m *Mock) addTenant(r request) (reply, error) {
	var body struct{ Tenant struct{ Name string } }
	if json.Unmarshal(r.body, &body) != nil || body.Tenant.Name == "" {
		return reply{}, invalid("The body must be JSON, and hold a tenant with a name.")
	}
	id := newID()
	if m.is2011() {
		id = nextID(m, &m.projects.table)
	}
	p := m.projects.blank(id)
	p.Name = body.Tenant.Name
	if err := m.projects.insert(id, p); err != nil {
		return reply{}, err
	}
	return namedV2(r, http.StatusCreated, tenantNames, record{ID: id, Name: p.Name, Enabled: &p.Enabled}), nil
}

func namedV2(r request, status int, names v2Names, rec record) reply {
	if rec.XMLName, rec.JSONID = names.element, encode(rec.ID); wantsXML(r.Request) {
		return xmlReply(status, rec)
	}
	return named(status, names.member, rec)
}
