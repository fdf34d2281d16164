package plancheck

import (
	"fmt"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

func summaries(diags diag.Diagnostics) (all []string) {
	for _, d := range diags {
		all = append(all, d.Severity().String()+" "+d.Summary())
	}
	return all
}

func findingsOf(codes ...string) (all []finding) {
	for _, code := range codes {
		all = append(all, finding{code: code, line: func() string { return "It is wrong." }})
	}
	return all
}

func TestWhatEachLevelStops(t *testing.T) {
	for _, c := range []struct {
		level    codes.Level
		deleted  bool
		accepted []string
		want     []string
	}{
		{codes.Warn, false, nil, []string{"Warning no_identity: it", "Warning no_public_identity: it", "Warning without_a_row: it"}},
		{codes.Error, false, nil, []string{"Error no_identity: it", "Warning no_public_identity: it", "Warning without_a_row: it"}},
		{codes.Strict, false, nil, []string{"Error no_identity: it", "Error no_public_identity: it", "Error without_a_row: it"}},
		{codes.Strict, true, nil, []string{"Warning no_identity: it", "Warning no_public_identity: it", "Warning without_a_row: it"}},
		{codes.Error, false, []string{"no_identity", "without_a_row"}, []string{"Warning no_public_identity: it"}},
	} {
		var diags diag.Diagnostics
		about := named("it", "others")
		about.deleted = c.deleted
		r := reporter{level: c.level, table: codes.OfCatalogs, counts: new(warningCounts), diags: &diags, accepted: c.accepted}
		r.list(about, "", findingsOf("without_a_row", "no_public_identity", "no_identity", "no_identity"))
		testcloud.Equal(t, fmt.Sprint(c.level, c.deleted, c.accepted), summaries(diags), c.want)
	}
}

func TestWarningsFold(t *testing.T) {
	for deleted, want := range map[bool][]string{
		false: {"Warning Of 0", "Warning Of 1", "Warning Of 2", "Warning Of others", "Warning Of others"},
		true:  {"Warning Of 0", "Warning Of 1", "Warning Of 2", "Warning Of others, by deletions"},
	} {
		var diags diag.Diagnostics
		r := reporter{counts: new(warningCounts), diags: &diags}
		for i := range 5 {
			about := named(fmt.Sprint(i), "others")
			about.deleted = deleted
			r.warn("Of ", about, func() string { return "A detail." })
		}
		testcloud.Equal(t, fmt.Sprint("deleted: ", deleted), summaries(diags), want)
	}
}
