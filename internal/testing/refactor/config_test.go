package refactor_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
)

// This file says what a configuration means, without any of the provider's code.

// The filters that a group may have. The first two lead to Keystone.
var filters = []string{`service_type = "identity"`, `region_id = "RegionOne"`, `region_id = "north"`, `region_id = "south"`}

// direct stands, among the labels of groups, for one endpoint.
const direct = "direct"

type project struct{ id, domainID, tag string }

// pair is a project's association with a group, by the group's label.
type pair struct{ projectID, group string }

type rule struct {
	tag    string
	groups []string
	// endpoints are among the filters.
	endpoints []string
}

// owner is a resource that owns associations. A policy has rules; the others have a project.
type owner struct {
	kind      string
	projectID string
	groups    []string

	name, domainID      string
	excluded            []string
	rules               []rule
	createBeforeDestroy bool
}

const (
	policy  = "keystone_catalog_policy"
	catalog = "keystone_project_catalog"
	single  = "keystone_project_endpoint_group"
)

// config holds groups' filters and owners, each by label.
type config struct {
	groups map[string]string
	owners map[string]owner
}

func (c config) clone() config { return config{maps.Clone(c.groups), maps.Clone(c.owners)} }

func (o owner) covers(p project) bool {
	if o.kind != policy {
		return p.id == o.projectID
	}
	return (o.domainID == "" || o.domainID == p.domainID) && !slices.Contains(o.excluded, p.id)
}

// named returns the groups of all rules, or the project's.
func (o owner) named() []string {
	all := slices.Clone(o.groups)
	for _, r := range o.rules {
		all = append(all, r.groups...)
	}
	return all
}

// decides reports whether the owner says that an association is to exist, or is not to.
func (o owner) decides(p project, group string) bool {
	return o.covers(p) && (o.kind == catalog || slices.Contains(o.named(), group))
}

func (o owner) wants(p project, group string) bool {
	return o.covers(p) && (slices.Contains(o.groups, group) || slices.ContainsFunc(o.rules, func(r rule) bool {
		return (r.tag == "" || r.tag == p.tag) && (slices.Contains(r.groups, group) || slices.Contains(o.makes(r), group))
	}))
}

// makes returns the names of a rule's own groups, which serve as their labels.
func (o owner) makes(r rule) []string {
	return field.Map(r.endpoints, func(filter string) string { return o.name + ": " + strings.Split(filter, `"`)[1] })
}

func (c config) ownLabels() (all []string) {
	for _, o := range c.owners {
		for _, r := range o.rules {
			all = append(all, o.makes(r)...)
		}
	}
	return all
}

func (c config) some(test func(owner) bool) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(c.owners)), test)
}

func (c config) wants(p project, group string) bool {
	return c.some(func(o owner) bool { return o.wants(p, group) })
}

func (c config) labels() []string { return append(slices.Sorted(maps.Keys(c.groups)), direct) }

// key is what a replacement must keep to have no gap. A policy without a name has none.
func (o owner) key() string {
	if o.kind == single {
		return o.projectID + "/" + o.groups[0]
	}
	return o.projectID + o.name
}

// shares reports whether another owner wants some association that this one wants.
func (c config) shares(label string, projects []project) bool {
	others := c.clone()
	delete(others.owners, label)
	return slices.ContainsFunc(projects, func(p project) bool {
		return slices.ContainsFunc(c.labels(), func(group string) bool { return c.owners[label].wants(p, group) && others.wants(p, group) })
	})
}

// isSound reports whether every reference leads somewhere, and no two owners disagree.
// Two may want the same association. No two policies have one name.
func (c config) isSound(projects []project) bool {
	names := map[string]bool{}
	for _, o := range c.owners {
		if names[o.name] || slices.ContainsFunc(o.named(), func(g string) bool { return g != direct && c.groups[g] == "" }) {
			return false
		}
		names[o.name] = o.name != ""
	}
	for _, p := range projects {
		for _, group := range append(c.labels(), c.ownLabels()...) {
			if c.wants(p, group) && c.some(func(o owner) bool { return o.decides(p, group) && !o.wants(p, group) }) {
				return false
			}
		}
	}
	return true
}

func (c config) hcl(endpointID string) string {
	var text strings.Builder
	for _, label := range slices.Sorted(maps.Keys(c.groups)) {
		fmt.Fprintf(&text, "resource \"keystone_endpoint_group\" %[1]q {\nname = %[1]q\nfilters = { %s }\n}\n", label, c.groups[label])
	}
	reference := func(label string) string { return "keystone_endpoint_group." + label + ".id" }
	references := func(labels []string) string {
		return "[" + strings.Join(field.Map(slices.DeleteFunc(slices.Clone(labels), func(g string) bool { return g == direct }), reference), ", ") + "]"
	}
	for _, label := range slices.Sorted(maps.Keys(c.owners)) {
		o := c.owners[label]
		fmt.Fprintf(&text, "resource %q %q {\n", o.kind, label)
		switch o.kind {
		case single:
			fmt.Fprintf(&text, "project_id = %q\nendpoint_group_id = %s\n", o.projectID, reference(o.groups[0]))
		case catalog:
			fmt.Fprintf(&text, "project_id = %q\nendpoint_group_ids = %s\n", o.projectID, references(o.groups))
			if slices.Contains(o.groups, direct) {
				fmt.Fprintf(&text, "endpoint_ids = [%q]\n", endpointID)
			}
		case policy:
			fmt.Fprintf(&text, "exclude_project_ids = %s\nlifecycle { create_before_destroy = %t }\n", acctest.List(o.excluded...), o.createBeforeDestroy)
			if o.domainID != "" {
				fmt.Fprintf(&text, "domain_id = %q\n", o.domainID)
			}
			if o.name != "" {
				fmt.Fprintf(&text, "name = %q\n", o.name)
			}
			for _, r := range o.rules {
				fmt.Fprintf(&text, "rule {\nendpoint_group_ids = %s\n", references(r.groups))
				for _, filter := range r.endpoints {
					fmt.Fprintf(&text, "endpoints { %s }\n", filter)
				}
				if r.tag != "" {
					fmt.Fprintf(&text, "tags = [%q]\n", r.tag)
				}
				text.WriteString("}\n")
			}
		}
		text.WriteString("}\n")
	}
	return text.String()
}
