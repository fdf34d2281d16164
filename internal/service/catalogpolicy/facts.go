package catalogpolicy

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"maps"
	"slices"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

// A state keeps its facts in private data. What cannot be read counts as absent, and a refresh brings it back.

// EncodeFacts packs them, since they grow with the cloud and Terraform makes text of them twice.
func (m *model) EncodeFacts() []byte {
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

// DecodeFacts undoes [model.EncodeFacts]. It adds what the attributes say, which is all that the first releases kept of it.
func (m *model) DecodeFacts(text []byte) {
	var packed []byte
	if json.Unmarshal(text, &packed) != nil {
		return
	}
	var f policy.Facts
	if unpacker, err := gzip.NewReader(bytes.NewReader(packed)); err != nil || json.NewDecoder(unpacker).Decode(&f) != nil {
		return
	}
	byID := m.members()
	f.Name, f.GroupIDs = m.Name.ValueString(), byID.Groups()
	for i, p := range f.Projects {
		for _, groupID := range sets.Except(f.GroupIDs, p.GroupIDs) {
			if byID.Has(groupID, p.ID) {
				f.Projects[i].GroupIDs = append(f.Projects[i].GroupIDs, groupID)
			}
		}
	}
	m.facts = &f
}

// earlier returns what a read must know of a state. If that has no facts, its attributes tell its own groups, and who has those by ID.
func (m *model) earlier() *policy.Facts {
	f := &policy.Facts{Owned: slices.Collect(maps.Values(m.groups()))}
	if m != nil && m.facts != nil {
		whole := *m.facts
		whole.Owned = slices.Concat(f.Owned, whole.Owned)
		return &whole
	}
	for projectID, links := range m.members().Associations() {
		f.Projects = append(f.Projects, policy.Project{ID: projectID, GroupIDs: assoc.GroupIDs(links)})
	}
	return f
}

// associationsOf returns what the projects have of a policy's groups.
func associationsOf(f *policy.Facts) assoc.Associations {
	all := make(assoc.Associations, len(f.Projects))
	for _, p := range f.Projects {
		if len(p.GroupIDs) > 0 {
			all[p.ID] = assoc.LinksTo(p.GroupIDs)
		}
	}
	return all
}
