//go:build !keystone

package provider_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

var (
	codeBlock    = regexp.MustCompile("(?s)```.*?```")
	markdownLink = regexp.MustCompile(`\]\(([^)]+)\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.*)|<a id="(.*?)">`)
	punctuation  = regexp.MustCompile(`[^\w -]`)
)

func prose(t *testing.T, page string) string {
	return codeBlock.ReplaceAllString(string(testcloud.Must(os.ReadFile(page))(t)), "")
}

func anchorsOf(t *testing.T, page string) (anchors []string) {
	for _, found := range heading.FindAllStringSubmatch(prose(t, page), -1) {
		anchors = append(anchors, found[2]+strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(found[1]), ""), " ", "-"))
	}
	return anchors
}

// TestEveryLinkWorksOnBothRegistriesAndOnGitHub allows a relative link in docs/ only within a folder. OpenTofu's registry
// drops ".md" from no other, and both serve the index page one level higher than GitHub does.
func TestEveryLinkWorksOnBothRegistriesAndOnGitHub(t *testing.T) {
	glob := func(pattern string) []string { return testcloud.Must(filepath.Glob(testcloud.Root(pattern)))(t) }
	onRegistries, checked := slices.Concat(glob("docs/*.md"), glob("docs/*/*.md")), 0
	for _, page := range slices.Concat(onRegistries, glob("README.md"), glob("CONTRIBUTING.md")) {
		for _, found := range markdownLink.FindAllStringSubmatch(prose(t, page), -1) {
			address, anchor, _ := strings.Cut(found[1], "#")
			target := filepath.Join(filepath.Dir(page), address)
			switch guide, isGuide := strings.CutPrefix(address, field.Guides); {
			case isGuide:
				target = testcloud.Root("docs/guides/" + guide)
			case strings.HasPrefix(address, "https://"):
				continue
			case address == "":
				target = page
			case slices.Contains(onRegistries, page) && (strings.Contains(address, "/") || filepath.Base(page) == "index.md"):
				t.Errorf("%s: the link %s is dead on a registry; begin it with %s", page, found[1], field.Guides)
			}
			if _, err := os.Stat(target); err != nil || (anchor != "" && !slices.Contains(anchorsOf(t, target), anchor)) {
				t.Errorf("%s: the link %s leads nowhere", page, found[1])
			}
			checked++
		}
	}
	testcloud.Equal(t, "some links were found", checked > 50, true)
}
