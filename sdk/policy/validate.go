package policy

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

var isOneLine = regexp.MustCompile(`^\S(.*\S)?$`).MatchString

// validate refuses what would select or give more than was meant.
func (p Policy) validate() error {
	if p.DomainID != "" && p.DomainName != "" {
		return errors.New("a policy takes DomainID or DomainName, not both")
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
		if err := cmp.Or(validateTags(r.Tags, r.WithoutTags), validateFilters(slices.Concat(r.Endpoints, r.Hide))); err != nil {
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
	return cmp.Or(validateTags(e.Tags, e.WithoutTags), validateFilters(filtersOf(e)))
}

func validateTags(lists ...[]string) error {
	if slices.ContainsFunc(lists, func(tags []string) bool { return tags != nil && len(tags) == 0 }) {
		return errors.New("has an empty list of tags, which would select every project; if that is meant, leave it nil")
	}
	return nil
}

func validateFilters(filters []Endpoints) error {
	for _, e := range onlyValues(filters) {
		switch {
		case e == Endpoints{}:
			return errors.New("has endpoints with no value set")
		case e.ServiceType != "" && e.ServiceID != "":
			return errors.New("has endpoints with both ServiceType and ServiceID")
		case e.RegionID != "" && e.RegionTree != "":
			return errors.New("has endpoints with both RegionID and RegionTree")
		case e.Interface != "" && !slices.Contains(interfaces, e.Interface):
			return fmt.Errorf("has the interface %q, which is none of %q", e.Interface, interfaces)
		}
	}
	return nil
}
