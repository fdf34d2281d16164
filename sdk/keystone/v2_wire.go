package keystone

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// Format is an encoding of Identity v2.0.
type Format string

// The formats of Identity v2.0.
const (
	FormatJSON Format = "json"
	FormatXML  Format = "xml"
)

const (
	catalogNamespace  = "http://docs.openstack.org/identity/api/ext/OS-KSCATALOG/v1.0"
	identityNamespace = "http://docs.openstack.org/identity/api/v2.0"
)

func (a api) speaksXML() bool { return a.ext == ExtensionCatalog && a.v2Format == FormatXML }

// v2Kind holds the names under which one kind of object travels.
type v2Kind struct {
	element  string // in XML; a list's element adds an s
	member   string
	listKeys []string
}

var (
	templateKind = v2Kind{
		element: "endpointTemplate",
		member:  "OS-KSCATALOG:endpointTemplate",
		// The server's spelling, then the document's.
		listKeys: []string{"OS-KSCATALOG:endpointTemplates", "OS-KSCATALOG:endpointsTemplates"},
	}
	tenantEndpointKind = v2Kind{element: "endpoint", member: "endpoint", listKeys: []string{"endpoints"}}
)

// v2ID is a number in the document, and text or a number on the server.
type v2ID string

var plainNumber = regexp.MustCompile(`^(0|[1-9][0-9]{0,14})$`)

func (id v2ID) MarshalJSON() ([]byte, error) {
	if plainNumber.MatchString(string(id)) {
		return []byte(id), nil
	}
	return json.Marshal(string(id))
}

func (id *v2ID) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, (*string)(id)) == nil {
		return nil
	}
	return json.Unmarshal(data, (*json.Number)(id))
}

// v2Record is a template or a tenant's endpoint, in either format. Its XML
// names have no namespace, since the document and the server disagree on them.
type v2Record struct {
	XMLName     xml.Name   `json:"-"`
	XSI         []xml.Attr `json:"-"                     xml:",any,attr"`
	ID          v2ID       `json:"id,omitempty"          xml:"id,attr,omitempty"`
	TenantID    v2ID       `json:"tenantId,omitempty"    xml:"tenantId,attr,omitempty"`
	Type        string     `json:"type,omitempty"        xml:"type,attr,omitempty"`
	Name        string     `json:"name,omitempty"        xml:"name,attr,omitempty"`
	Region      string     `json:"region,omitempty"      xml:"region,attr,omitempty"`
	PublicURL   string     `json:"publicURL,omitempty"   xml:"publicURL,attr,omitempty"`
	InternalURL string     `json:"internalURL,omitempty" xml:"internalURL,attr,omitempty"`
	AdminURL    string     `json:"adminURL,omitempty"    xml:"adminURL,attr,omitempty"`
	Global      *bool      `json:"global,omitempty"      xml:"global,attr,omitempty"`
	Enabled     *bool      `json:"enabled,omitempty"     xml:"enabled,attr,omitempty"`
	// JSON has the version's fields in the record; XML has them in an element.
	VersionID   string      `json:"versionId,omitempty" xml:"-"`
	VersionInfo string      `json:"versionInfo,omitempty" xml:"-"`
	VersionList string      `json:"versionList,omitempty" xml:"-"`
	Versions    []v2Version `json:"-" xml:"version"`
}

type v2Version struct {
	Namespace string `xml:"xmlns,attr,omitempty"`
	ID        string `xml:"id,attr"`
	Info      string `xml:"info,attr,omitempty"`
	List      string `xml:"list,attr,omitempty"`
}

func (r v2Record) identity() string { return string(r.ID) }

func newRecord(e ServiceEntry) v2Record {
	record := v2Record{Type: e.Type, Name: e.Name, Region: e.Region, PublicURL: e.PublicURL, InternalURL: e.InternalURL, AdminURL: e.AdminURL}
	if v := e.Version; v != (APIVersion{}) {
		record.VersionID, record.VersionInfo, record.VersionList = v.ID, v.Info, v.List
		// The document has it in the template's namespace, and the 2011 server heeds only the other.
		record.Versions = []v2Version{{"", v.ID, v.Info, v.List}, {identityNamespace, v.ID, v.Info, v.List}}
	}
	return record
}

func (r v2Record) entry() ServiceEntry {
	version := APIVersion{r.VersionID, r.VersionInfo, r.VersionList}
	if len(r.Versions) > 0 {
		version = APIVersion{r.Versions[0].ID, r.Versions[0].Info, r.Versions[0].List}
	}
	return ServiceEntry{
		Type: r.Type, Name: r.Name, Region: r.Region,
		PublicURL: r.PublicURL, InternalURL: r.InternalURL, AdminURL: r.AdminURL, Version: version,
	}
}

type v2Link struct {
	Rel  string `json:"rel"  xml:"rel,attr"`
	Href string `json:"href" xml:"href,attr"`
}

// isXML goes by the reply, since a server may ignore the Accept header.
func isXML(body []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(body, "\ufeff \t\r\n"), []byte("<"))
}

func (k v2Kind) decode(got reply) (*v2Record, error) {
	if !isXML(got.body) {
		return decodeObject[v2Record](got, k.member)
	}
	var record v2Record
	if xml.Unmarshal(got.body, &record) != nil || record.XMLName.Local != k.element || record.ID == "" {
		return nil, got.unusable(fmt.Errorf("the reply is not an XML <%s> with an ID", k.element))
	}
	return &record, nil
}

func (k v2Kind) decodePage(body []byte) (page[v2Record], error) {
	decode := k.decodeJSONList
	if isXML(body) {
		decode = k.decodeXMLList
	}
	records, links, err := decode(body)
	current := page[v2Record]{items: records}
	for _, link := range links {
		if link.Rel == "next" {
			current.next = link.Href
		}
	}
	return current, err
}

func (k v2Kind) decodeJSONList(body []byte) (records []v2Record, links []v2Link, err error) {
	outer, err := decodeEnvelope(body)
	if err != nil {
		return nil, nil, err
	}
	name := k.listKeys[0]
	for _, spelling := range k.listKeys {
		if outer[spelling] != nil {
			name = spelling
		}
	}
	if raw := outer[name+"_links"]; raw != nil && json.Unmarshal(raw, &links) != nil {
		return nil, nil, errors.New("the reply's links cannot be read")
	}
	records, err = decodeItems[v2Record](outer, name, "")
	return records, links, err
}

func (k v2Kind) decodeXMLList(body []byte) ([]v2Record, []v2Link, error) {
	var wire struct {
		XMLName xml.Name
		Links   []v2Link   `xml:"link"`
		Others  []v2Record `xml:",any"`
	}
	if xml.Unmarshal(body, &wire) != nil || wire.XMLName.Local != k.element+"s" {
		return nil, nil, fmt.Errorf("the reply is not an XML <%ss>", k.element)
	}
	var records []v2Record
	for _, record := range wire.Others {
		if record.XMLName.Local != k.element {
			continue
		}
		if record.ID == "" {
			return nil, nil, errIncomplete
		}
		records = append(records, record)
	}
	return records, wire.Links, nil
}

// encodeTemplate writes the body of both POSTs.
func (a api) encodeTemplate(record v2Record) ([]byte, error) {
	if !a.speaksXML() {
		return json.Marshal(map[string]v2Record{templateKind.member: record})
	}
	// The encoder would silently put U+FFFD in the place of these.
	e := record.entry()
	for _, text := range []string{string(record.ID), e.Type, e.Name, e.Region, e.PublicURL, e.InternalURL, e.AdminURL, e.Version.ID, e.Version.Info, e.Version.List} {
		if strings.ContainsFunc(text, func(r rune) bool {
			return (r < ' ' && !strings.ContainsRune("\t\n\r", r)) || r == 0xfffe || r == 0xffff
		}) {
			return nil, fmt.Errorf("XML cannot carry the control character in %q; use the JSON format", text)
		}
	}
	// The 2011 server takes any text for true, "false" too.
	for _, flag := range []**bool{&record.Global, &record.Enabled} {
		if *flag != nil && !**flag {
			*flag = nil
		}
	}
	record.XMLName = xml.Name{Space: catalogNamespace, Local: templateKind.element}
	body, err := xml.Marshal(record)
	return append([]byte(xml.Header), body...), err
}
