package keystonemock

import (
	"bytes"
	"cmp"
	"encoding/json"
	"encoding/xml"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"strings"
)

const (
	identityNamespace = "http://docs.openstack.org/identity/api/v2.0"
	catalogNamespace  = "http://docs.openstack.org/identity/api/ext/OS-KSCATALOG/v1.0"
	templateMember    = "OS-KSCATALOG:endpointTemplate"
	pageSize          = 10
)

// v2Names are the names of one kind of object in both formats.
type v2Names struct {
	element      xml.Name
	member, list string
}

var endpointNames = v2Names{xml.Name{Space: identityNamespace, Local: "endpoint"}, "endpoint", "endpoints"}

func templateNames(m *Mock) v2Names {
	names := v2Names{xml.Name{Space: catalogNamespace, Local: "endpointTemplate"}, templateMember, "OS-KSCATALOG:endpointTemplates"}
	if m.spec() {
		names.list = "OS-KSCATALOG:endpointsTemplates"
	}
	return names
}

// record is a template or a tenant's endpoint on the wire.
type record struct {
	XMLName     xml.Name        `json:"-"`
	ID          string          `json:"-"                     xml:"id,attr,omitempty"`
	JSONID      json.RawMessage `json:"id,omitempty"          xml:"-"`
	TenantID    string          `json:"tenantId,omitempty"    xml:"tenantId,attr,omitempty"`
	Type        string          `json:"type,omitempty"        xml:"type,attr,omitempty"`
	Name        string          `json:"name,omitempty"        xml:"name,attr,omitempty"`
	Region      string          `json:"region,omitempty"      xml:"region,attr,omitempty"`
	PublicURL   string          `json:"publicURL,omitempty"   xml:"publicURL,attr,omitempty"`
	InternalURL string          `json:"internalURL,omitempty" xml:"internalURL,attr,omitempty"`
	AdminURL    string          `json:"adminURL,omitempty"    xml:"adminURL,attr,omitempty"`
	Global      bool            `json:"global,omitempty"      xml:"global,attr,omitempty"`
	Enabled     *bool           `json:"enabled,omitempty"     xml:"enabled,attr,omitempty"`
	VersionID   string          `json:"versionId,omitempty"   xml:"-"`
	VersionInfo string          `json:"versionInfo,omitempty" xml:"-"`
	VersionList string          `json:"versionList,omitempty" xml:"-"`
	Version     *versionElement `json:"-"                     xml:"version"`
}

type versionElement struct {
	Namespace string `xml:"xmlns,attr,omitempty"`
	ID        string `xml:"id,attr"`
	Info      string `xml:"info,attr,omitempty"`
	List      string `xml:"list,attr,omitempty"`
}

func (m *Mock) record(id string, numeric bool, t template) record {
	rec := record{
		ID: id, JSONID: encode(id), Type: t.Type, Name: t.Name, Region: t.Region,
		PublicURL: t.PublicURL, InternalURL: t.InternalURL, AdminURL: t.AdminURL,
	}
	if numeric {
		rec.JSONID = json.RawMessage(id)
	}
	if t.VersionID != "" {
		rec.VersionID, rec.VersionInfo, rec.VersionList = t.VersionID, t.VersionInfo, t.VersionList
		rec.Version = &versionElement{ID: t.VersionID, Info: t.VersionInfo, List: t.VersionList}
		if !m.spec() {
			rec.Version.Namespace = identityNamespace
		}
	}
	return rec
}

func (m *Mock) templateRecord(stored *row[template]) record {
	rec := m.record(stored.id, m.spec(), stored.value)
	rec.Global = stored.value.Global
	if stored.value.Enabled || m.spec() {
		rec.Enabled = new(stored.value.Enabled)
	}
	return rec
}

func (m *Mock) endpointRecord(stored *row[tenantEndpoint]) record {
	own := stored.value
	rec := m.record(stored.id, true, m.endpointTemplates.get(own.templateID).forTenant(own.tenantID))
	rec.TenantID = own.tenantID
	return rec
}

// readTemplate reads a template in either format, with the ID that it gives.
func (m *Mock) readTemplate(r request) (id string, t template, err error) {
	var rec record
	switch media := r.Header.Get("Content-Type"); {
	case strings.Contains(media, "xml"):
		if rec, err = m.readXML(r.body); err != nil || rec.XMLName != (xml.Name{Space: catalogNamespace, Local: "endpointTemplate"}) {
			return "", t, invalid("The body must be an endpointTemplate in the namespace %s.", catalogNamespace)
		}
		v := cmp.Or(rec.Version, &versionElement{})
		rec.VersionID, rec.VersionInfo, rec.VersionList = v.ID, v.Info, v.List
	case strings.Contains(media, "json"):
		var body map[string]record
		decoder := json.NewDecoder(bytes.NewReader(r.body))
		decoder.DisallowUnknownFields()
		if err := decoder.Decode(&body); err != nil {
			return "", t, invalid("The body is not a template: %v.", err)
		}
		var ok bool
		if rec, ok = body[templateMember]; !ok {
			return "", t, invalid("The body must hold %q.", templateMember)
		}
		rec.ID = strings.Trim(string(rec.JSONID), `"`)
	default:
		return "", t, refuse(http.StatusUnsupportedMediaType, "The Content-Type must be JSON or XML.")
	}
	return rec.ID, template{
		Type: rec.Type, Name: rec.Name, Region: rec.Region,
		PublicURL: rec.PublicURL, InternalURL: rec.InternalURL, AdminURL: rec.AdminURL,
		VersionID: rec.VersionID, VersionInfo: rec.VersionInfo, VersionList: rec.VersionList,
		Global: rec.Global, Enabled: rec.Enabled != nil && *rec.Enabled,
	}, nil
}

// readXML takes the version from any namespace, but for the 2011 server, which knows one.
func (m *Mock) readXML(body []byte) (record, error) {
	var wire struct {
		XMLName     xml.Name
		ID          string `xml:"id,attr"`
		Type        string `xml:"type,attr"`
		Name        string `xml:"name,attr"`
		Region      string `xml:"region,attr"`
		PublicURL   string `xml:"publicURL,attr"`
		InternalURL string `xml:"internalURL,attr"`
		AdminURL    string `xml:"adminURL,attr"`
		Global      string `xml:"global,attr"`
		Enabled     string `xml:"enabled,attr"`
		Versions    []struct {
			XMLName xml.Name
			ID      string `xml:"id,attr"`
			Info    string `xml:"info,attr"`
			List    string `xml:"list,attr"`
		} `xml:"version"`
	}
	if err := xml.Unmarshal(body, &wire); err != nil {
		return record{}, err
	}
	rec := record{
		XMLName: wire.XMLName, ID: wire.ID, Type: wire.Type, Name: wire.Name, Region: wire.Region,
		PublicURL: wire.PublicURL, InternalURL: wire.InternalURL, AdminURL: wire.AdminURL,
	}
	for _, v := range wire.Versions {
		if !m.is2011() || v.XMLName.Space == identityNamespace {
			rec.Version = &versionElement{ID: v.ID, Info: v.Info, List: v.List}
		}
	}
	if m.is2011() { // Any text is true.
		rec.Global, rec.Enabled = wire.Global != "", new(wire.Enabled != "")
		return rec, nil
	}
	global, globalErr := strconv.ParseBool(cmp.Or(wire.Global, "false"))
	enabled, enabledErr := strconv.ParseBool(cmp.Or(wire.Enabled, "false"))
	rec.Global, rec.Enabled = global, &enabled
	return rec, errors.Join(globalErr, enabledErr)
}

func wantsXML(r *http.Request) bool {
	return strings.Contains(r.Header.Get("Accept"), "application/xml")
}

func xmlReply[T any](status int, value T) reply {
	body, err := xml.Marshal(value)
	if err != nil {
		panic(err) // The mock's own types always encode.
	}
	return reply{status: status, contentType: "application/xml", body: append([]byte(xml.Header), body...)}
}

// readStatusV2 uses the document's second success, so that clients meet both.
func (m *Mock) readStatusV2() int {
	if m.spec() {
		return http.StatusNonAuthoritativeInfo
	}
	return http.StatusOK
}

// dress readies a record for the format that the request wants.
func (m *Mock) dress(r request, names v2Names, rec record) record {
	rec.XMLName = names.element
	if m.spec() && !wantsXML(r.Request) {
		rec.Name = ""
	}
	return rec
}

func (m *Mock) oneV2(r request, status int, names v2Names, rec record) reply {
	if rec = m.dress(r, names, rec); wantsXML(r.Request) {
		return xmlReply(status, rec)
	}
	return named(status, names.member, rec)
}

// pager chooses a page from IDs in ascending order, and the next page's marker. A marker of 0 is none.
type pager func(all []int, marker, limit int) (page []int, next int)

func soundPage(all []int, marker, limit int) (page []int, next int) {
	if page = above(all, marker); len(page) > limit {
		return page[:limit], page[limit-1]
	}
	return page, 0
}

func above(ids []int, marker int) []int {
	first, _ := slices.BinarySearch(ids, marker+1)
	return ids[first:]
}

// pageV2 answers with a page of a list. In the document, lists have one page.
func pageV2[T any](m *Mock, r request, names v2Names, rows []*row[T], render func(*row[T]) record, page2011 pager) (reply, error) {
	links := []link{}
	if !m.spec() {
		query := r.URL.Query()
		marker, markerErr := strconv.Atoi(cmp.Or(query.Get("marker"), "0"))
		limit, limitErr := strconv.Atoi(cmp.Or(query.Get("limit"), strconv.Itoa(pageSize)))
		if markerErr != nil || limitErr != nil || limit < 1 {
			return reply{}, invalid("The marker and the limit must be numbers, and the limit at least 1.")
		}
		page, path, all, byID := soundPage, r.URL.EscapedPath(), make([]int, len(rows)), map[int]*row[T]{}
		if m.is2011() {
			page, path = page2011, strings.TrimPrefix(path, "/v2.0")
		}
		for i, stored := range rows {
			all[i], byID[number(stored.id)] = number(stored.id), stored
		}
		ids, next := page(all, marker, limit)
		rows = nil
		for _, id := range ids {
			rows = append(rows, byID[id])
		}
		if next > 0 { // Like the 2011 server's, the link drops the rest of the query.
			links = append(links, link{"next", r.base() + path + "?marker=" + strconv.Itoa(next) + "&limit=" + strconv.Itoa(limit)})
		}
	}
	records := make([]record, len(rows))
	for i, stored := range rows {
		records[i] = m.dress(r, names, render(stored))
	}
	if !wantsXML(r.Request) {
		return reply{status: m.readStatusV2(), body: encode(fields{names.list: encode(records), names.list + "_links": encode(links)})}, nil
	}
	return xmlReply(m.readStatusV2(), struct {
		XMLName xml.Name
		Records []record
		Links   []link `xml:"http://www.w3.org/2005/Atom link"`
	}{xml.Name{Space: names.element.Space, Local: names.element.Local + "s"}, records, links}), nil
}
