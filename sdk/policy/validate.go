package policy

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/judge"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/pattern"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
)

var isOneLine = regexp.MustCompile(`^\S(.*\S)?$`).MatchString

// Validate refuses what terraform validate refuses of a keystone_catalog_policy, such as no rules, a rule
// that gives nothing, or a blank tag. [Parse] and [Cloud.Serve] call it. [Cloud.Read] and [Policy.Plan] refuse less.
func (p Policy) Validate() error {
	if len(p.Rules) == 0 {
		return errors.New("the policy has no rules")
	}
	err := cmp.Or(
		areTexts("name", ifSet(p.Name)), areIDs("domain_id", ifSet(p.DomainID)), areTexts("domain_name", ifSet(p.DomainName)),
		areTexts("exclude_domain_names", p.ExcludeDomainNames), areIDs("exclude_project_ids", p.ExcludeProjectIDs), areIDs("only_project_ids", p.OnlyProjectIDs),
	)
	if err != nil {
		return fmt.Errorf("the policy %w", err)
	}
	if unknown := sets.Except(p.AcceptedFindings, judge.Acceptable); unknown != nil {
		return fmt.Errorf("the policy cannot accept the finding %q, only %q", unknown[0], judge.Acceptable)
	}
	for i, r := range p.Selectors().Rules {
		rule := p.Rules[i]
		if len(rule.given())+len(rule.Hide)+len(rule.GroupIDs) == 0 {
			return fmt.Errorf("rule %d gives nothing and hides nothing", i+1)
		}
		if err := cmp.Or(areIDs("endpoint_group_ids", r.GroupIDs), validateValues(r, slices.Concat(rule.Endpoints, rule.Hide))); err != nil {
			return fmt.Errorf("rule %d %w", i+1, err)
		}
	}
	for i, e := range p.Expect {
		if err := cmp.Or(areTexts("domain_name", ifSet(e.DomainName)), validateValues(e.Selectors(), filtersOf(e))); err != nil {
			return fmt.Errorf("expectation %d %w", i+1, err)
		}
	}
	return p.validate()
}

// validate refuses what would select or give more than was meant.
func (p Policy) validate() error {
	if p.DomainID != "" && p.DomainName != "" {
		return errors.New("a policy takes a domain's ID or its name, not both")
	}
	if p.Name != "" && (!isOneLine(p.Name) || utf8.RuneCountInString(p.Name) > 64) {
		return fmt.Errorf("the name %q must be one line of at most 64 characters, with no space at either end", p.Name)
	}
	if p.hides() && (!p.Exclusive || p.groupIDs() != nil) {
		return errors.New("a policy that hides endpoints must be exclusive, and give no group by ID: any other association could show what it hides")
	}
	for i, r := range p.Rules {
		if p.Name == "" && len(r.given())+len(r.Hide) > 0 {
			return errors.New("a policy with endpoints needs a name, by which it finds its groups again")
		}
		if err := cmp.Or(validateTags(r.Tags, r.WithoutTags), validatePattern(r.NamePattern), validateFilters(slices.Concat(r.Endpoints, r.Hide))); err != nil {
			return fmt.Errorf("rule %d %w", i+1, err)
		}
	}
	if len(p.Expect) > 0 && !p.Exclusive {
		return errors.New("a policy with expectations must be exclusive: any other association could breach them. To judge a cloud as it is, use catalog.Rules.Judge")
	}
	for i, e := range p.Expect {
		if err := validateExpectation(e); err != nil {
			return fmt.Errorf("expectation %d %w", i+1, err)
		}
	}
	return nil
}

// The next functions' errors lack their subject.

func validateExpectation(e catalog.Expectation) error {
	switch {
	case len(e.Never)+len(e.Sees) == 0:
		return errors.New("has neither Never nor Sees, and so cannot fail")
	case slices.ContainsFunc(e.Sees, func(f catalog.Filter) bool { return f.MayMatchNothing }):
		return errors.New("has MayMatchNothing in Sees, which needs an endpoint that matches")
	}
	return cmp.Or(validateTags(e.Tags, e.WithoutTags), validatePattern(e.NamePattern), validateFilters(filtersOf(e)))
}

func validateTags(lists ...[]string) error {
	if slices.ContainsFunc(lists, func(tags []string) bool { return tags != nil && len(tags) == 0 }) {
		return errors.New("has an empty list of tags, which would select every project; if that is meant, leave it unset")
	}
	return nil
}

func validateFilters(filters []Endpoints) error {
	for _, e := range onlyValues(filters) {
		switch {
		case e == Endpoints{}:
			return errors.New("has endpoints with no value set")
		case e.ServiceType != "" && e.ServiceID != "":
			return errors.New("has endpoints with both a service's type and a service's ID")
		case e.RegionID != "" && e.RegionTree != "":
			return errors.New("has endpoints with both a region's ID and a tree of regions")
		case e.Interface != "" && !slices.Contains(interfaces, e.Interface):
			return fmt.Errorf("has the interface %q, which is none of %q", e.Interface, interfaces)
		}
	}
	return nil
}

func validatePattern(text string) error {
	if _, err := pattern.Compile(text); err != nil {
		return fmt.Errorf("cannot use its name_pattern: %w", err)
	}
	return nil
}

func validateValues(r catalog.PolicyRule, filters []Endpoints) error {
	err := cmp.Or(
		areTexts("tags", r.Tags), areTexts("without_tags", r.WithoutTags), areTexts("name_pattern", ifSet(r.NamePattern)),
		areIDs("project_ids", r.ProjectIDs), areIDs("without_project_ids", r.WithoutProjectIDs),
	)
	for _, e := range filters {
		err = cmp.Or(err, areTexts("service_type", ifSet(e.ServiceType)), areIDs("service_id", ifSet(e.ServiceID)),
			areTexts("region_id", ifSet(e.RegionID)), areTexts("region_tree", ifSet(e.RegionTree)))
	}
	return err
}

func ifSet(value string) []string { return sets.Except([]string{value}, []string{""}) }

func areTexts(argument string, values []string) error {
	for _, value := range values {
		switch {
		case !utf8.ValidString(value):
			return fmt.Errorf("has text in %s that is not UTF-8", argument)
		case strings.TrimSpace(value) == "":
			return fmt.Errorf("has a blank value in %s", argument)
		}
	}
	return nil
}

func areIDs(argument string, ids []string) error {
	for _, id := range ids {
		if err := keystone.ValidateID(id); err != nil {
			return fmt.Errorf("cannot use its %s: %w", argument, err)
		}
	}
	return nil
}
