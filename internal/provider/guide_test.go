package provider_test

import (
	"encoding/json"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/tfcli"
)

// guide hands out the blocks of a guide, from top to bottom.
type guide struct {
	t      *testing.T
	blocks []block
}

type block struct{ language, text string }

func rolloutGuide(t *testing.T) *guide {
	g := &guide{t: t}
	for i, part := range strings.Split(string(testcloud.Must(os.ReadFile(testcloud.Root("templates/guides/rollout.md.tmpl")))(t)), "```") {
		if language, text, _ := strings.Cut(part, "\n"); i%2 == 1 {
			g.blocks = append(g.blocks, block{language, text})
		}
	}
	return g
}

// next returns the next block, which must be in that language.
func (g *guide) next(language string) string {
	g.t.Helper()
	if len(g.blocks) == 0 || g.blocks[0].language != language {
		g.t.Fatalf("the guide's next block should be %s, and it goes on with %q", language, g.blocks)
	}
	text := g.blocks[0].text
	g.blocks = g.blocks[1:]
	return text
}

// says requires each phrase in an output, however its lines are wrapped.
func says(t *testing.T, output string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !acctest.Error(strings.Join(strings.Fields(phrase), " ")).MatchString(output) {
			t.Errorf("%q is not in:\n%s", phrase, output)
		}
	}
}

// skipWithoutQuery lets the test go on with Terraform from 1.14. OpenTofu has no such command.
func skipWithoutQuery(t *testing.T) {
	t.Helper()
	w := acctest.NewWorkspace(t, "")
	var cli struct {
		Version string `json:"terraform_version"`
	}
	testcloud.OK(t, json.Unmarshal([]byte(w.Must("version", "-json").Text), &cli))
	if minor := testcloud.Must(strconv.Atoi(strings.Split(cli.Version, ".")[1]))(t); minor < 14 || strings.Contains(tfcli.HostOf(w.CLI), "opentofu") {
		t.Skip("this CLI has no query command")
	}
}
