//go:build keystone

package conformance_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

// session is what an operator might type. $NAME is the ID that an earlier
// command, marked NAME=, printed. A command marked ! must fail.
const session = `
token issue -c project_id -c user_id
region create north
WEB= project create web --description front --property tier=gold
! project create web
project set web --description back
project show web
project list
role add --project web --user admin member
NOVA= service create compute --name nova --description machines
service set nova --description servers
service show nova
service list --long
PUBLIC= endpoint create nova public https://a.example.com/%(project_id)s --region north
ADMIN= endpoint create nova admin https://b.example.com --region north
! endpoint create nova public not-a-url
endpoint set $ADMIN --disable
endpoint show $ADMIN
endpoint list --service nova
GROUP= endpoint group create north filters.json --description northern
endpoint group set north --name renamed
endpoint group show renamed
endpoint group list
endpoint group add project renamed web
! endpoint group add project renamed web
endpoint group list --project web
endpoint group list --endpointgroup renamed
endpoint add project $ADMIN web
endpoint list --project web
endpoint list --endpoint $ADMIN
--os-project-name web catalog list
endpoint group remove project renamed web
endpoint remove project $ADMIN web
catalog list
service provider create partner --auth-url https://c.example.com --service-provider-url https://d.example.com
service provider set partner --description friends --disable
service provider show partner
service provider list
service provider delete partner
identity provider create campus --remote-id https://e.example.com --domain default
identity provider set campus --description students --disable
identity provider show campus
identity provider list
identity provider delete campus
! identity provider show campus
endpoint group delete renamed
endpoint delete $PUBLIC
service delete nova
project delete web
`

// transcript runs the session, and returns what each command printed, without
// the server's own IDs and in a fixed order.
func transcript(t *testing.T, cloud *testcloud.Cloud) map[string]any {
	dir, s := t.TempDir(), &side{Cloud: cloud}
	testcloud.OK(t, os.WriteFile(filepath.Join(dir, "filters.json"), []byte(`{"region_id": "north"}`), 0o600))
	ids, printed := map[string]string{}, map[string]any{}
	for i, line := range strings.Split(strings.TrimSpace(session), "\n") {
		args := strings.Fields(os.Expand(line, func(name string) string { return ids[name] }))
		name, names := strings.CutSuffix(args[0], "=")
		mustFail := args[0] == "!"
		if names || mustFail {
			args = args[1:]
		}
		prints := slices.ContainsFunc(args, func(arg string) bool { return slices.Contains([]string{"create", "show", "list", "issue"}, arg) })
		if prints {
			args = append(args, "--format=json")
		}
		output, err := openstack(t, dir, testcloud.AdminEnv(cloud.URL), args...)
		if (err != nil) != mustFail {
			t.Fatalf("on %s, openstack %s: %v", cloud.URL, line, err)
		}
		if mustFail || !prints {
			continue
		}
		var made struct{ ID string }
		if names {
			testcloud.OK(t, json.Unmarshal([]byte(output), &made))
			ids[name] = made.ID
		}
		var value any
		output = strings.ReplaceAll(output, `"ID": "identity"`, `"ID": "<id>"`)
		testcloud.OK(t, json.Unmarshal([]byte(output), &value))
		printed[fmt.Sprint(i+1, " ", line)] = s.normalise(value)
	}
	return printed
}

func TestOpenStackCLIGetsTheSameFromTheMock(t *testing.T) {
	comparedWithTheMock(t)
	var fromKeystone, fromMock map[string]any
	t.Run("session", func(t *testing.T) {
		t.Run("Keystone", func(t *testing.T) {
			t.Parallel()
			fromKeystone = transcript(t, testcloud.Stock(t, testcloud.Settings{}))
		})
		t.Run("mock", func(t *testing.T) {
			t.Parallel()
			fromMock = transcript(t, testcloud.StockMock(t, testcloud.Settings{}))
		})
	})
	testcloud.Equal(t, "the mock's results against Keystone's", fromMock, fromKeystone)
}
