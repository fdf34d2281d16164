package policy

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/strictjson"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/yamlfile"
)

// MaxDocumentSize is the most bytes that [Parse] reads, which is enough for 400,000 project IDs.
const MaxDocumentSize = 16 << 20

// Parse reads the attribute document of a keystone_catalog_policy, and calls [Policy.Validate].
//
// That is JSON under the resource's argument names, with a list for each kind of block. Parse refuses a key that is
// unknown or repeated, and an empty text, since dropping one would select or give more. null counts as not set. It takes
// a byte-order mark, CRLF and UTF-16. It reads the documents of all earlier releases, and fails for an argument of a later one.
func Parse[Text string | []byte](document Text) (Policy, error) {
	if len(document) > MaxDocumentSize {
		return Policy{}, fmt.Errorf("the policy document has %d bytes, and may have %d", len(document), MaxDocumentSize)
	}
	var p Policy
	text, err := yamlfile.AsUTF8([]byte(document))
	switch {
	case err != nil:
	case bytes.HasPrefix(bytes.TrimSpace(text), []byte(`"`)), bytes.HasPrefix(bytes.TrimSpace(text), []byte("<<")):
		err = errors.New("it is a quoted text, not an object; write it with terraform output -raw")
	default:
		err = strictjson.Read(text, p.format())
	}
	if err == nil {
		err = p.Validate()
	}
	if err != nil {
		return Policy{}, fmt.Errorf("reading the policy document: %w", err)
	}
	return p, nil
}

// Documents are kept in files and in states. So a key of these formats is never removed, nor given another meaning.

func (p *Policy) format() strictjson.Value {
	return strictjson.Object(map[string]strictjson.Value{
		"name":                 strictjson.Text(&p.Name),
		"domain_id":            strictjson.Text(&p.DomainID),
		"domain_name":          strictjson.Text(&p.DomainName),
		"exclude_domain_names": strictjson.Texts(&p.ExcludeDomainNames),
		"exclude_project_ids":  strictjson.Texts(&p.ExcludeProjectIDs),
		"only_project_ids":     strictjson.Texts(&p.OnlyProjectIDs),
		"inherit_tags":         strictjson.Bool(&p.InheritTags),
		"exclusive":            strictjson.Bool(&p.Exclusive),
		"accepted_findings":    strictjson.Texts(&p.AcceptedFindings),
		"rule":                 strictjson.List(&p.Rules, (*Rule).format),
	})
}

func (r *Rule) format() strictjson.Value {
	return strictjson.Object(map[string]strictjson.Value{
		"all_endpoints":       strictjson.Bool(&r.AllEndpoints),
		"endpoints":           strictjson.List(&r.Endpoints, (*Endpoints).format),
		"hide":                strictjson.List(&r.Hide, (*Endpoints).format),
		"endpoint_group_ids":  strictjson.Texts(&r.GroupIDs),
		"tags":                strictjson.Texts(&r.Tags),
		"without_tags":        strictjson.Texts(&r.WithoutTags),
		"name_pattern":        strictjson.Text(&r.NamePattern),
		"project_ids":         strictjson.Texts(&r.ProjectIDs),
		"without_project_ids": strictjson.Texts(&r.WithoutProjectIDs),
	})
}

func (e *Endpoints) format() strictjson.Value {
	return strictjson.Object(map[string]strictjson.Value{
		"service_type":      strictjson.Text(&e.ServiceType),
		"service_id":        strictjson.Text(&e.ServiceID),
		"region_id":         strictjson.Text(&e.RegionID),
		"region_tree":       strictjson.Text(&e.RegionTree),
		"interface":         strictjson.Text(&e.Interface),
		"may_match_nothing": strictjson.Bool(&e.MayMatchNothing),
	})
}

// UnmarshalJSON reads a document as [Parse] does, or else what json.Marshal has made of a Policy, which has the key Rules.
// It fails for an unknown key. So a struct that is read from JSON must give its Policy a field name, and not embed it.
func (p *Policy) UnmarshalJSON(text []byte) error {
	var keys map[string]json.RawMessage
	isRules := func(key string) bool { return strings.EqualFold(key, "Rules") }
	if json.Unmarshal(text, &keys) != nil || (len(keys) > 0 && !slices.ContainsFunc(slices.Collect(maps.Keys(keys)), isRules)) {
		parsed, err := Parse(text)
		if err == nil {
			*p = parsed
		}
		return err
	}
	type withoutMethods Policy
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode((*withoutMethods)(p)); err != nil {
		return fmt.Errorf(`this is neither a policy document, which has the key "rule", nor a policy.Policy under its field names: %w`, err)
	}
	return nil
}
