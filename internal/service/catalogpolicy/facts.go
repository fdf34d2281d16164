package catalogpolicy

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// facts are what a policy knows of the cloud. A state keeps them, so their JSON is
// part of its format; but what cannot be read counts as absent, and a refresh brings it back.
type facts struct {
	// Domain is the one whose projects are listed. It is empty for the whole cloud, and lacks a part if there is no such domain.
	Domain keystone.Named `json:"domain"`
	// Projects are those, and any other that has one of the policy's own groups. Domains are theirs.
	Projects []project        `json:"projects"`
	Domains  []keystone.Named `json:"domains"`

	Services []keystone.Service `json:"services"`
	// Groups are those that the policy gives or owns.
	Groups []keystone.EndpointGroup `json:"groups"`
	// Owned holds the IDs of the policy's own groups.
	Owned []string `json:"owned"`
	// LacksNames is true if domains, or services and groups, could not be read. Not all rules need them.
	LacksNames bool `json:"lacks_names,omitempty"`
}

type project struct {
	ID       string   `json:"id"`
	Name     string   `json:"name"`
	DomainID string   `json:"domain"`
	ParentID string   `json:"parent,omitempty"`
	Tags     []string `json:"tags,omitempty"`
	Disabled bool     `json:"disabled,omitempty"`
	// Outside is true for a project that is out of scope, of which it is not known what groups by ID it has.
	Outside bool `json:"outside,omitempty"`
	// GroupIDs are those of the policy's own groups that it has.
	GroupIDs []string `json:"groups,omitempty"`
}

func newProject(p keystone.TaggedProject) project {
	if p.ParentID == p.DomainID {
		p.ParentID = ""
	}
	return project{ID: p.ID, Name: p.Name, DomainID: p.DomainID, ParentID: p.ParentID, Tags: p.Tags, Disabled: !p.Enabled}
}

func (p project) sdk() keystone.TaggedProject {
	return keystone.TaggedProject{Project: keystone.Project{ID: p.ID, Name: p.Name, DomainID: p.DomainID, Enabled: !p.Disabled}, Tags: p.Tags, ParentID: p.ParentID}
}

func (f *facts) isOfWholeCloud() bool { return f.Domain == keystone.Named{} }

func (f *facts) group(id string) keystone.EndpointGroup {
	if i := slices.IndexFunc(f.Groups, func(g keystone.EndpointGroup) bool { return g.ID == id }); i >= 0 {
		return f.Groups[i]
	}
	return keystone.EndpointGroup{ID: id}
}

// EncodeFacts packs them, since they grow with the cloud and Terraform makes text of them twice.
func (m *policy) EncodeFacts() []byte {
	if m.facts == nil {
		return nil
	}
	// None of this can fail, with these types and a buffer.
	var packed bytes.Buffer
	packer, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	_ = json.NewEncoder(packer).Encode(m.facts)
	_ = packer.Close()
	text, _ := json.Marshal(packed.Bytes())
	return text
}

// DecodeFacts undoes [policy.EncodeFacts].
func (m *policy) DecodeFacts(text []byte) {
	var packed []byte
	if json.Unmarshal(text, &packed) != nil {
		return
	}
	var decoded facts
	if unpacker, err := gzip.NewReader(bytes.NewReader(packed)); err == nil && json.NewDecoder(unpacker).Decode(&decoded) == nil {
		m.facts = &decoded
	}
}
