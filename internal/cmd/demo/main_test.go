//go:build !keystone

package main

import (
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

func TestMain(m *testing.M) { testcloud.Main(m) }

func TestDemo(t *testing.T) {
	t.Chdir(testcloud.Root("."))
	var out strings.Builder
	testcloud.OK(t, run(t.Context(), &out))
	for _, want := range []string{
		"compute public north yes -", "compute public south yes yes", "identity admin RegionOne yes -", "identity internal RegionOne yes yes",
		`+ "customers/blog" = "all but admin"`, `did you mean "north"?`, "sees 12 of the 12 endpoints again",
	} {
		if !acctest.Error(want).MatchString(out.String()) {
			t.Errorf("the demo's output lacks %q:\n%s", want, &out)
		}
	}
}
