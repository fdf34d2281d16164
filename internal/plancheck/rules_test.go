package plancheck

import (
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

func TestTheAdviceAboutManyGroupsFitsTheirCause(t *testing.T) {
	groups := func(services, regions []string) (all []keystone.EndpointGroup) {
		for _, service := range services {
			for _, region := range regions {
				all = append(all, keystone.EndpointGroup{Filters: keystone.EndpointFilters{ServiceID: service, RegionID: region}})
			}
		}
		return all
	}
	unset, three := []string{""}, []string{"a", "b", "c"}
	for want, got := range map[string]string{
		"each other region, 3 here. If the projects need only some, list the wanted ones":  fewerGroups(groups(unset, three), true),
		"each other service, 3 here. If the projects need only some, list the wanted ones": fewerGroups(groups(three, []string{"south"}), true),
		"of a service and a region, here of 3 services and 3 regions":                      fewerGroups(groups(three, three), true),
		"fewer and wider ones": fewerGroups(groups(three, three), false),
	} {
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
