//go:build keystone

package conformance_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// side is one of the two servers, with the IDs that it chose for the objects that both have.
type side struct {
	*testcloud.Cloud
	// aliases gives "<project 3>" for an ID, and ids the reverse.
	aliases, ids map[string]string
}

func (s *side) learn(alias, id string) { s.aliases[id], s.ids[alias] = alias, id }

var (
	aliasPattern = regexp.MustCompile(`<\w+ \d+>`)
	idPattern    = regexp.MustCompile(`[0-9a-f]{32}`)
)

func (s *side) expand(text string) string {
	return aliasPattern.ReplaceAllStringFunc(text, func(alias string) string { return s.ids[alias] })
}

// normalise leaves what the servers must agree on: all but IDs, the order of
// lists, the wording of errors, and a token's times.
func (s *side) normalise(value any) any {
	switch value := value.(type) {
	case map[string]any:
		for _, name := range []string{"message", "audit_ids", "issued_at", "expires_at"} {
			delete(value, name)
		}
		// The servers word these descriptions themselves.
		if value["name"] == keystonemock.AdminProject || (value["name"] != nil && value["name"] == value["id"]) {
			delete(value, "description")
		}
		for name, inner := range value {
			value[name] = s.normalise(inner)
		}
		if value["type"] == "identity" {
			value["id"], value["links"] = "<service 0>", nil
		}
	case []any:
		for i, inner := range value {
			value[i] = s.normalise(inner)
		}
		slices.SortFunc(value, func(a, b any) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
	case string:
		text := strings.ReplaceAll(value, s.URL, "")
		return idPattern.ReplaceAllStringFunc(text, func(id string) string { return cmp.Or(s.aliases[id], "<id>") })
	}
	return value
}

func (s *side) call(c call, alias string) (status int, reply any) {
	status, body := s.Call(c.method, s.expand(c.path), s.expand(c.body))
	if json.Unmarshal(body, &reply) != nil {
		return status, map[bool]string{true: "nothing", false: "not JSON"}[len(body) == 0]
	}
	var made map[string]struct{ ID string }
	if c.makes != "" && status == http.StatusCreated && json.Unmarshal(body, &made) == nil {
		s.learn(alias, made[c.makes].ID)
	}
	if status == http.StatusMethodNotAllowed {
		return status, nil // Keystone's body is its web framework's.
	}
	if s.Mock != nil { // The ID of its own service does not look like one.
		_ = json.Unmarshal(bytes.ReplaceAll(body, []byte(`"service_id":"identity"`), []byte(`"service_id":"<service 0>"`)), &reply)
	}
	return status, s.normalise(reply)
}

func newSide(t *testing.T, cloud *testcloud.Cloud) *side {
	s := &side{cloud, map[string]string{}, map[string]string{}}
	s.learn("<service 0>", cloud.IdentityServiceID)
	s.learn("<user 0>", cloud.AdminID)
	s.learn("<role 0>", cloud.RoleID("member"))
	for endpoint, err := range cloud.Client.Endpoints.List(t.Context()) {
		testcloud.OK(t, err)
		s.learn(fmt.Sprintf("<own %d>", len(endpoint.Interface)), endpoint.ID)
	}
	return s
}

func comparedWithTheMock(t *testing.T) {
	if testcloud.Release() != 27 {
		t.Skip("the mock answers as Keystone 27 does")
	}
	t.Parallel()
}

func TestMockAnswersAsKeystoneDoes(t *testing.T) {
	comparedWithTheMock(t)
	const steps = 500
	for seed := range uint64(4) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			settings := testcloud.Settings{EmptyIfNoFilter: seed == 3}
			judge, mock := newSide(t, testcloud.Stock(t, settings)), newSide(t, testcloud.StockMock(t, settings))
			g := generator{Rand: rand.New(rand.NewPCG(seed, 0)), made: map[string][]string{}}
			statuses, failures := map[int]int{}, 0

			queue := []call{}
			for step := 1; step <= steps && failures < 5; step++ {
				if len(queue) == 0 {
					queue = append(queue, g.next())
				}
				c := queue[0]
				queue = queue[1:]
				alias := fmt.Sprintf("<%s %d>", c.makes, step)
				wantStatus, want := judge.call(c, alias)
				gotStatus, got := mock.call(c, alias)
				statuses[wantStatus]++
				// The mock refuses the bad input on which Keystone crashes.
				if wantStatus == http.StatusInternalServerError && gotStatus == http.StatusBadRequest {
					continue
				}
				if diff := gocmp.Diff(want, got); diff != "" || gotStatus != wantStatus {
					failures++
					t.Errorf("step %d: %s %s %s\nKeystone %d, mock %d (-Keystone +mock):\n%s", step, c.method, c.path, c.body, wantStatus, gotStatus, diff)
				}
				if c.makes != "" && wantStatus == http.StatusCreated {
					g.made[c.makes] = append(g.made[c.makes], alias)
					if c.makes == "project" {
						queue = append(queue, call{method: http.MethodPut, path: "projects/" + alias + "/users/<user 0>/roles/<role 0>"})
					}
				}
			}
			t.Logf("statuses: %v", statuses)
			for _, status := range []int{200, 201, 204, 400, 404, 409} {
				if statuses[status] == 0 {
					t.Errorf("the sequence never met status %d", status)
				}
			}
		})
	}
}
