package judge

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/sets"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// These word the findings of names and IDs that nothing has. Each makes a request or two
// for what may have been meant, and does without that if they fail.

// NoDomainWithID gives the ID of a domain with that name, if there is one.
func NoDomainWithID(ctx context.Context, cloud *reads.Session, id string) string {
	line := fmt.Sprintf("No domain has the ID %q, so the policy selects nobody.", id)
	if namesakes, _ := keystone.Collect(cloud.Client.Domains.Find(ctx, keystone.FindOpts{Name: id})); len(namesakes) > 0 {
		line += fmt.Sprintf(" That is the name of the domain %q.", namesakes[0].ID)
	}
	return line
}

// NamedDomains returns the names that a policy and its expectations have, in order.
func NamedDomains(p catalog.Policy, expectations []catalog.Expectation) []string {
	names := append([]string{p.DomainName}, p.ExcludeDomainNames...)
	for _, e := range expectations {
		names = append(names, e.DomainName)
	}
	return sets.Except(sets.Sorted(names), []string{""})
}

// NoDomainNamed gives the name of a domain that differs only in case, or else lists the names. The name is one of [NamedDomains].
func NoDomainNamed(ctx context.Context, cloud *reads.Session, name string, p catalog.Policy) string {
	consequence := "an expect block selects nobody"
	if name == p.DomainName {
		consequence = "the policy selects nobody"
	} else if slices.Contains(p.ExcludeDomainNames, name) {
		consequence = "the policy does not exclude it"
	}
	line := fmt.Sprintf("No domain has the name %q, so %s.", name, consequence)
	var names []string
	for domain, err := range cloud.Client.Domains.Find(ctx, keystone.FindOpts{}) {
		if err != nil {
			return line
		}
		if strings.EqualFold(domain.Name, name) || domain.ID == name {
			return line + fmt.Sprintf(" Did you mean %q?", domain.Name)
		}
		names = append(names, words.Quote(domain.Name))
	}
	return line + " The domains are " + words.Some(names) + "."
}

// NoProjectWithID says what else has the ID, or gives the IDs of the projects that have it for a name. domainID may be empty.
func NoProjectWithID(ctx context.Context, cloud *reads.Session, id, domainID string) string {
	if mistake := MistakenProjectID(ctx, cloud, id); mistake != "" {
		return mistake
	}
	line := fmt.Sprintf("No project has the ID %q.", id)
	namesakes, _ := keystone.Collect(cloud.Client.Projects.Find(ctx, keystone.FindOpts{Name: id, DomainID: domainID}))
	switch len(namesakes) {
	case 0:
		return line
	case 1:
		return line + fmt.Sprintf(" That is the name of the project %q.", namesakes[0].ID)
	}
	var choices []string
	for _, p := range namesakes {
		choices = append(choices, fmt.Sprintf("%q in domain %s", p.ID, cloud.Directory.DomainName(ctx, p.DomainID)))
	}
	return line + " That is the name of the projects " + words.Some(choices) + "."
}

// MistakenProjectID is empty unless the ID is a domain's, or a project's in other letter case.
func MistakenProjectID(ctx context.Context, cloud *reads.Session, id string) string {
	line := fmt.Sprintf("No project has the ID %q.", id)
	for _, spelling := range slices.Compact([]string{id, strings.ToLower(id)}) { // Only MySQL finds the second by the first.
		switch found, err := cloud.Client.Projects.Get(ctx, spelling); {
		case err != nil:
		case found.DomainID == "":
			return line + fmt.Sprintf(" That is the domain %s, whose own tokens are never filtered. For its projects, give a policy domain_id = %q.", words.Quote(found.Name), found.ID)
		case found.ID != id:
			return line + fmt.Sprintf(" Case counts: the project %s has the ID %q.", words.Quote(found.Name), found.ID)
		}
	}
	return ""
}
