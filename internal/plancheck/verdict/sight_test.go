package verdict_test

import (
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

func TestWhatAClassWillSee(t *testing.T) {
	filtered := func(parts ...[]catalog.Entry) (c catalog.Catalog) {
		for _, part := range parts {
			c.Filtered, c.Entries = true, append(c.Entries, part...)
		}
		return c
	}
	identity, north := seeing("identity", "home", "public"), seeing("a b c d", "north", "public")
	whole := catalog.Catalog{Entries: seeing("a b c d", "east north south west x", "admin public")}
	for _, c := range []struct {
		before, after catalog.Catalog
		want          string
	}{
		{filtered(identity), filtered(identity, north), "will see identity; north public (4 services).\n  Gained: north public (4 services: a, b, …)"},
		{filtered(identity, north), filtered(identity, north), "will still see identity; north public (4 services)."},
		{filtered(identity, north), filtered(identity, north[:1]), "will see identity; north public (a).\n  Lost: north public (b, c, d)"},
		{filtered(north), filtered(seeing("identity a", "north", "internal"), north), "will see identity internal; north public (4 services); north internal (a).\n  Gained: north internal (a, identity)"},
		{filtered(north), catalog.Catalog{Entries: seeing("a b c d", "north", "admin public")}, "will see the whole catalog, in the place of north public (4 services).\n  Gained: north admin (4 services: a, b, …)"},
		{filtered(identity, seeing("a b c d", "south", "admin internal public")), filtered(identity, north[:1]), "will see identity; north public (a).\n  Gained: north public (a)\n  Lost: south (4 services: a, b, …)"},
		{filtered(identity), catalog.Catalog{Filtered: true}, "will see an empty catalog.\n  Lost: home public (identity)"},
		{whole, filtered(north), "will see north public (4 services).\n  Lost: " + strings.Join([]string{"east public/admin", "north admin", "south public/admin", "west public/admin", "x public/admin"},
			" (4 services: a, b, …);\n    ") + " (4 services: a, b, …)"},
		{filtered(north), filtered(north, seeing("a", "1 2 3 4 5 6 7", "public")), "will see 1 public (a); 2 public (a); 3 public (a); 4 public (a); 5 public (a); 6 public (a); and 2 more.\n" +
			"  Gained: 1 public (a);\n    2 public (a);\n    3 public (a);\n    4 public (a);\n    5 public (a);\n    6 public (a);\n    7 public (a)"},
	} {
		testcloud.Equal(t, "outlook", (&verdict.Class{Before: c.before, After: c.after}).Outlook(), c.want)
	}
}
