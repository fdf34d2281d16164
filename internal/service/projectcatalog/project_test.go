package projectcatalog_test

import (
	"fmt"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

func TestFindingAProject(t *testing.T) {
	t.Parallel()
	cloud := testcloud.Stock(t, testcloud.Settings{})
	web, staff := cloud.Tagged("web", "gold", "eu"), cloud.Make("domain", `"name": "staff & co"`)
	twin, odd := cloud.Make("project", `"name": "web", "enabled": false, "domain_id": "`+staff+`"`), cloud.BareProject("a&b=c?")
	source := func(name, arguments string) string {
		return fmt.Sprintf("data \"keystone_project\" %q {\n%s\n}\n", name, arguments)
	}
	base := acctest.Provider(cloud.URL)
	acctest.NewWorkspace(t, base+source("a", `name = "web"`)+source("b", `name = "absent"`)+source("c", "name = \"web\"\ndomain_name = \"absent\"")).Fail("plan").
		Has(`2 projects are named "web"; give the domain_name of one: "staff & co", Default`, `no project is named "absent"`, `no domain is named "absent"`)
	acctest.Gives(t, base+source("by_id", fmt.Sprintf("id = %q", web))+source("alone", `name = "a&b=c?"`)+
		source("by_domain", "name = \"web\"\ndomain_id = \"default\"")+source("by_names", "name = \"web\"\ndomain_name = \"staff & co\""), map[string]acctest.Attributes{
		"data.keystone_project.by_id":     {"name": "web", "domain_name": "Default", "enabled": "true", "tags.#": "2", "tags.0": "eu"},
		"data.keystone_project.alone":     {"id": odd, "tags.#": "0"},
		"data.keystone_project.by_domain": {"id": web},
		"data.keystone_project.by_names":  {"id": twin, "domain_id": staff, "enabled": "false"},
	})
}
