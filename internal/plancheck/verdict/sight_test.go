package verdict_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/verdict"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// seeing is a catalog with each of the services in each of the regions, at each of the interfaces.
func seeing(services, regions, interfaces string) (entries []catalog.Entry) {
	for service := range strings.FieldsSeq(services) {
		for region := range strings.FieldsSeq(regions) {
			for iface := range strings.FieldsSeq(interfaces) {
				entries = append(entries, catalog.Entry{
					Service: keystone.Service{Type: service}, Endpoint: keystone.Endpoint{ID: service + region + iface, RegionID: region, Interface: iface},
				})
			}
		}
	}
	return entries
}

func filtered(parts ...[]catalog.Entry) (c catalog.Catalog) {
	for _, part := range parts {
		c.Filtered, c.Entries = true, append(c.Entries, part...)
	}
	return c
}

func TestWhatAClassWillSee(t *testing.T) {
	identity, north := seeing("identity", "home", "public internal"), seeing("a b c d", "north", "public")
	whole := catalog.Catalog{Entries: seeing("a b c d", "east north south west x", "admin public")}
	for _, c := range []struct {
		before, after catalog.Catalog
		want          string
	}{
		{filtered(identity), filtered(identity, north), "will see identity; north public (4 services)."},
		{filtered(identity, north), filtered(identity, north), "will still see identity; north public (4 services)."},
		{filtered(identity, north), filtered(identity, north[:1]), "will see identity; north public (a).\n  Lost: north public (b, c, d)"},
		{filtered(north), filtered(identity[1:], seeing("a", "north", "internal"), north), "will see identity internal; north public (4 services); north internal (a)."},
		{filtered(north), catalog.Catalog{Entries: seeing("a b c d", "north", "admin public")}, "will see the whole catalog, in the place of north public (4 services)."},
		{filtered(identity, seeing("a b c d", "south", "admin internal public")), filtered(identity, north[:1]), "will see identity; north public (a).\n  Lost: south (4 services: a, b, …)"},
		{filtered(identity), catalog.Catalog{Filtered: true}, "will see an empty catalog.\n  Lost: home public/internal (identity)"},
		{whole, filtered(north), "will see north public (4 services).\n  Lost: " + strings.Join([]string{"east public/admin", "north admin", "south public/admin", "west public/admin", "x public/admin"},
			" (4 services: a, b, …);\n    ") + " (4 services: a, b, …)"},
		{filtered(north), filtered(north, seeing("a", "1 2 3 4 5 6 7", "public")), "will see 1 public (a); 2 public (a); 3 public (a); 4 public (a); 5 public (a); 6 public (a); and 2 more."},
	} {
		testcloud.Equal(t, "outlook", verdict.Outlooks([]*verdict.Class{{Before: c.before, After: c.after, Identity: identity}}), []string{c.want})
	}
}

func TestDifferentCatalogsGetDifferentWords(t *testing.T) {
	home, away := seeing("identity", "south", "public"), seeing("identity", "north", "public")
	var classes []*verdict.Class
	for _, after := range []catalog.Catalog{
		filtered(home, away, seeing("a b", "south", "public")), filtered(home, seeing("a b", "south", "public")),
		filtered(home, seeing("a c", "south", "public")), filtered(home, seeing("a b", "south", "public")),
	} {
		classes = append(classes, &verdict.Class{After: after, Identity: filtered(home, away).Entries})
	}
	testcloud.Equal(t, "sights", verdict.Sights(classes), []string{
		"identity; south public (2 services)", "identity in south; south public (2 services)",
		"identity in south; south public (2 services), with south public (c), without south public (b)", "identity in south; south public (2 services)",
	})
}

func TestGainsAreSummedAndNoneIsLeftOut(t *testing.T) {
	gaining := func(had, gained []catalog.Entry, projectIDs ...string) *verdict.Class {
		return &verdict.Class{Before: filtered(had), After: filtered(had, gained), ProjectIDs: projectIDs}
	}
	north, south := seeing("a b c d", "north", "public"), seeing("a", "south", "public")
	classes := []*verdict.Class{
		gaining(south, nil, "1", "2", "3"), gaining(nil, seeing("e", "east", "admin"), "4"), gaining(south, north, "5"), gaining(south[:0], north, "6"),
		gaining(nil, seeing("f g", "w x y z", "public"), "7"), gaining(nil, seeing("e h", "east", "admin"), "8"),
	}
	lines := func(most int) (all []string) {
		for _, gain := range verdict.Gains(classes, most) {
			all = append(all, fmt.Sprint(gain.ProjectIDs, " ", gain.Text))
		}
		return all
	}
	testcloud.Equal(t, "with room for all", lines(4), []string{"[5 6] north public (a, b, c, d)", "[4] east admin (e)", "[7] 8 public endpoints of f, g in w, x, y, z", "[8] east admin (e, h)"})
	testcloud.Equal(t, "with room for two", lines(2), []string{"[5 6] north public (a, b, c, d)", "[4 7 8] some of 10 public/admin endpoints of e, f, g, h in east, w, x, y, z"})
}
