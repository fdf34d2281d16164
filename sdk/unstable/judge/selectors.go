package judge

import (
	"fmt"
	"strings"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// Selectors has a phrase for each selector that is set, to follow the word "projects", as in "without the tag eu".
func Selectors(r catalog.PolicyRule) (phrases []string) {
	add := func(isSet bool, phrase string) {
		if isSet {
			phrases = append(phrases, phrase)
		}
	}
	add(len(r.Tags) > 0, "with "+tags(r.Tags, " and "))
	add(len(r.WithoutTags) > 0, "without "+tags(r.WithoutTags, " or "))
	add(r.NamePattern != "", "named "+words.Quote(r.NamePattern))
	add(r.ProjectIDs != nil, fmt.Sprintf("among the %d of project_ids", len(r.ProjectIDs)))
	add(len(r.WithoutProjectIDs) > 0, fmt.Sprintf("outside the %d of without_project_ids", len(r.WithoutProjectIDs)))
	return phrases
}

func tags(names []string, conjunction string) string {
	var quoted []string
	for _, name := range names {
		quoted = append(quoted, words.Quote(name))
	}
	if len(names) == 1 {
		return "the tag " + quoted[0]
	}
	return "the tags " + strings.Join(quoted, conjunction)
}
