package refactor_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
)

// generator draws configurations, each from the one before.
type generator struct {
	*rand.Rand
	projects  []project
	domainIDs []string
	labels    int
}

func pick[T any](g *generator, all []T) T { return all[g.IntN(len(all))] }

func (g *generator) label(prefix string) string {
	g.labels++
	return fmt.Sprint(prefix, g.labels)
}

// first has a group for each filter, and some owners.
func (g *generator) first() config {
	c := config{map[string]string{}, map[string]owner{}}
	for _, filter := range filters {
		c.groups[g.label("g")] = filter
	}
	for len(c.owners) == 0 {
		c, _ = g.edit(c, "add")
	}
	return c
}

// next makes up to three edits, and names them.
func (g *generator) next(c config) (config, []string) {
	var names []string
	for wanted := 1 + g.IntN(3); len(names) < wanted; {
		name := pick(g, slices.Sorted(maps.Keys(edits)))
		if edited, ok := g.edit(c, name); ok {
			c, names = edited, append(names, name)
		}
	}
	return c, names
}

func (g *generator) edit(c config, name string) (config, bool) {
	edited := c.clone()
	edits[name](g, edited)
	g.namePolicies(c, edited)
	if len(edited.owners) > 60 || edited.hcl("") == c.hcl("") || !edited.isSound(g.projects) {
		return c, false
	}
	return edited, true
}

// namePolicies gives a new name to each policy that needs one, or has another's.
func (g *generator) namePolicies(before, c config) {
	taken := map[string]bool{}
	for _, isOld := range []bool{true, false} {
		for _, label := range slices.Sorted(maps.Keys(c.owners)) {
			o := c.owners[label]
			if _, had := before.owners[label]; had != isOld {
				continue
			}
			if taken[o.name] || (o.name == "" && slices.ContainsFunc(o.rules, func(r rule) bool { return r.endpoints != nil })) {
				o.name = g.label("n")
			}
			c.owners[label], taken[o.name] = o, o.name != ""
		}
	}
}

// withEndpoints returns the policy with the filters of its groups, or of some, in their place.
func (o owner) withEndpoints(c config, keeps func() bool) owner {
	o.rules = slices.Clone(o.rules)
	for i, r := range o.rules {
		o.rules[i] = rule{tag: r.tag, endpoints: slices.Clone(r.endpoints)}
		for _, group := range r.groups {
			if keeps() {
				o.rules[i].groups = append(o.rules[i].groups, group)
			} else {
				o.rules[i].endpoints = append(o.rules[i].endpoints, c.groups[group])
			}
		}
	}
	return o
}

func (g *generator) seldom() bool { return g.IntN(5) == 0 }

// someGroups mostly includes one that leads to Keystone.
func (g *generator) someGroups(c config) []string {
	labels := slices.Sorted(maps.Keys(c.groups))
	chosen := []string{pick(g, labels)}
	if identity := slices.DeleteFunc(labels, func(l string) bool { return !slices.Contains(filters[:2], c.groups[l]) }); len(identity) > 0 && g.IntN(4) > 0 {
		chosen = append(chosen, pick(g, identity))
	}
	return slices.Compact(chosen)
}

func (g *generator) rules(c config) []rule {
	rules := []rule{{groups: g.someGroups(c)}}
	if g.IntN(2) == 0 {
		rules = append(rules, rule{tag: pick(g, []string{"eu", "us"}), groups: g.someGroups(c)[:1]})
	}
	return rules
}

// ofKind returns the labels of the owners of a kind, in a random order.
func (g *generator) ofKind(c config, kind string) []string {
	labels := slices.DeleteFunc(slices.Sorted(maps.Keys(c.owners)), func(l string) bool { return c.owners[l].kind != kind })
	g.Shuffle(len(labels), func(i, j int) { labels[i], labels[j] = labels[j], labels[i] })
	return labels
}

// batch returns one policy, or all owners of another kind.
func (g *generator) batch(c config) []string {
	kind := pick(g, []string{policy, policy, catalog, single})
	labels := g.ofKind(c, kind)
	if kind == policy {
		return labels[:min(1, len(labels))]
	}
	return labels
}

// give adds owners of a kind that want some groups on a project.
func (g *generator) give(c config, kind, projectID string, groups []string) {
	if kind == catalog {
		c.owners[g.label("c")] = owner{kind: catalog, projectID: projectID, groups: groups}
		return
	}
	for _, group := range groups {
		c.owners[g.label("s")] = owner{kind: single, projectID: projectID, groups: []string{group}}
	}
}

func onPolicy(edit func(g *generator, c config, label string, o owner)) func(*generator, config) {
	return func(g *generator, c config) {
		if labels := g.ofKind(c, policy); len(labels) > 0 {
			edit(g, c, labels[0], c.owners[labels[0]])
		}
	}
}

// replacing returns the owner with another group in the place of one.
func (o owner) replacing(old, with string) owner {
	swap := func(groups []string) []string {
		groups = slices.Clone(groups)
		if i := slices.Index(groups, old); i >= 0 {
			groups[i] = with
		}
		slices.Sort(groups)
		return slices.Compact(groups)
	}
	o.groups, o.rules = swap(o.groups), slices.Clone(o.rules)
	for i := range o.rules {
		o.rules[i].groups = swap(o.rules[i].groups)
	}
	return o
}

var edits = map[string]func(*generator, config){
	"add": func(g *generator, c config) {
		if kind := pick(g, []string{policy, policy, catalog, single}); kind == policy {
			o := owner{kind: policy, domainID: pick(g, append(g.domainIDs, "")), rules: g.rules(c), createBeforeDestroy: g.seldom()}
			c.owners[g.label("p")] = pick(g, []owner{o, o.withEndpoints(c, g.seldom)})
		} else {
			groups := g.someGroups(c)
			if kind == catalog && g.IntN(2) == 0 {
				groups = append(groups, direct)
			}
			for _, i := range g.Perm(len(g.projects))[:1+g.IntN(12)] {
				g.give(c, kind, g.projects[i].id, groups)
			}
		}
	},
	"delete": func(g *generator, c config) {
		for _, label := range g.batch(c) {
			delete(c.owners, label)
		}
	},
	"rename": func(g *generator, c config) {
		for _, label := range g.batch(c) {
			c.owners[g.label(label[:1])] = c.owners[label]
			delete(c.owners, label)
		}
	},
	"give another group": func(g *generator, c config) {
		labels := slices.Sorted(maps.Keys(c.groups))
		old, with := pick(g, labels), pick(g, labels)
		for _, label := range g.batch(c) {
			c.owners[label] = c.owners[label].replacing(old, with)
		}
	},
	"new rules": onPolicy(func(g *generator, c config, label string, o owner) {
		o.rules = g.rules(c)
		c.owners[label] = o
	}),
	"endpoints for groups": onPolicy(func(g *generator, c config, label string, o owner) { c.owners[label] = o.withEndpoints(c, g.seldom) }),
	"new endpoints": onPolicy(func(g *generator, c config, label string, o owner) {
		o.rules = g.rules(c)
		c.owners[label] = o.withEndpoints(c, g.seldom)
	}),
	"a new name": onPolicy(func(g *generator, c config, label string, o owner) {
		o.name = g.label("n")
		c.owners[label] = o
	}),
	"another takes its name": onPolicy(func(g *generator, c config, label string, o owner) {
		to := pick(g, g.ofKind(c, policy))
		taker := c.owners[to]
		if to == label {
			to, taker.name, taker.domainID, taker.rules = g.label("p"), g.label("n"), pick(g, g.domainIDs), g.rules(c)
			taker = taker.withEndpoints(c, g.seldom)
		}
		o.name, taker.name = taker.name, o.name
		c.owners[label], c.owners[to] = o, taker
	}),
	"new scope": onPolicy(func(g *generator, c config, label string, o owner) {
		o.domainID, o.excluded = pick(g, append(g.domainIDs, "")), []string{pick(g, g.projects).id}
		c.owners[label] = o
	}),
	"copy a policy": onPolicy(func(g *generator, c config, _ string, o owner) { c.owners[g.label("p")] = o }),
	"split by domain": onPolicy(func(g *generator, c config, label string, o owner) {
		if o.domainID == "" {
			delete(c.owners, label)
			for _, o.domainID = range g.domainIDs {
				c.owners[pick(g, []string{label, g.label("p"), g.label("p")})] = o
			}
		}
	}),
	"move a rule": onPolicy(func(g *generator, c config, label string, o owner) {
		if len(o.rules) < 2 {
			return
		}
		moved, to := g.IntN(2), pick(g, g.ofKind(c, policy))
		taker := c.owners[to]
		if to == label {
			to, taker.rules = g.label("p"), nil
		}
		taker.rules = append(slices.Clone(taker.rules), o.rules[moved])
		o.rules = slices.Delete(slices.Clone(o.rules), moved, moved+1)
		c.owners[label], c.owners[to] = o, taker
	}),
	"a policy gives way": onPolicy(func(g *generator, c config, label string, o owner) {
		kind := pick(g, []string{catalog, single})
		for _, p := range g.projects {
			if groups := slices.DeleteFunc(c.labels(), func(group string) bool { return !o.wants(p, group) }); len(groups) > 0 {
				g.give(c, kind, p.id, groups)
			}
		}
		delete(c.owners, label)
	}),
	"a policy takes over": func(g *generator, c config) {
		labels := g.ofKind(c, pick(g, []string{catalog, single}))
		if len(labels) == 0 {
			return
		}
		groups := slices.DeleteFunc(slices.Clone(c.owners[labels[0]].groups), func(group string) bool { return group == direct })
		c.owners[g.label("p")] = owner{kind: policy, rules: []rule{{groups: slices.Compact(slices.Sorted(slices.Values(append(groups, g.someGroups(c)...))))}}}
		for _, label := range labels[:len(labels)*g.IntN(2)] { // Or they go in a later apply.
			delete(c.owners, label)
		}
	},
	"new filters": func(g *generator, c config) { c.groups[pick(g, slices.Sorted(maps.Keys(c.groups)))] = pick(g, filters) },
	"a new group for an old": func(g *generator, c config) {
		old, with := pick(g, slices.Sorted(maps.Keys(c.groups))), g.label("g")
		c.groups[with] = pick(g, []string{c.groups[old], pick(g, filters)})
		for label, o := range c.owners {
			c.owners[label] = o.replacing(old, with)
		}
		if len(c.groups) > 6 || g.IntN(2) == 0 {
			delete(c.groups, old)
		}
	},
}
