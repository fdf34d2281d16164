package sdkpolicy_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/policy"
)

// serve returns the codes of the findings.
func (w *world) serve(p policy.Policy, projectID string) (codes []catalog.Code) {
	w.t.Helper()
	for _, f := range testcloud.Must(w.cloud.Serve(w.t.Context(), p, projectID))(w.t) {
		codes = append(codes, f.Code)
	}
	return codes
}

func TestServingANewProjectTakesFewReads(t *testing.T) {
	w := newWorld(t)
	parentID := w.signUp("top", "eu")
	for i := range 3 { // With the new project, this is as deep as Keystone allows.
		parentID = w.Make("project", fmt.Sprintf(`"name": "level-%d", "domain_id": %q, "parent_id": %q`, i, w.domainID, parentID))
	}
	byID, hides := customers(policy.Rule{GroupIDs: []string{w.Keystone}}, tagged("eu", south)), hiding(policy.Endpoints{RegionTree: "north"})
	for i, p := range []policy.Policy{byID, hides} {
		p.InheritTags, p.ExcludeDomainNames = true, []string{"Default", "a", "b"}
		w.serve(p, parentID) // That makes the groups.
		id := w.Make("project", fmt.Sprintf(`"name": "shop-%d", "domain_id": %q, "parent_id": %q`, i, w.domainID, parentID))
		w.Grant(w.AdminID, id, "member")
		w.proxy.Take()
		testcloud.Equal(t, "findings", w.serve(p, id), nil)
		requests, _ := w.proxy.Take()
		reads := testcloud.Count(requests, "^(GET|HEAD)")
		t.Log(reads, "reads")
		testcloud.Equal(t, fmt.Sprint("over 20 reads, lists that grow with the cloud, lists of the groups, and writes, of ", requests),
			[]int{max(0, reads-20), testcloud.Count(requests, "/projects$"), testcloud.Count(requests, "FILTER/endpoint_groups$"), len(requests) - reads}, []int{0, 0, 1, 2})
		testcloud.Equal(t, "regions", w.regions(id), "RegionOne south")
		w.serve(p, id)
		testcloud.Equal(t, "writes of a second call", w.proxy.Writes(), nil)
	}
}

func TestServeSaysWhyAProjectGetsNothing(t *testing.T) {
	w := newWorld(t)
	shop := w.signUp("shop", "EU")
	for want, c := range map[string]struct {
		p         policy.Policy
		projectID string
	}{
		`The policy is for the domain "customers", and the project is in "Default".`:   {customers(all(south)), w.Web},
		"No rule selects it. Rule 1 is for projects with the tag eu. This one has EU.": {customers(tagged("eu", south)), shop},
		"leave it no endpoint that exists":                                             {customers(all(policy.Endpoints{ServiceType: "dns"})), shop},
		`did you mean "south"?`:                                                        {customers(all(policy.Endpoints{RegionID: "suoth"})), shop},
		"hiding would open a project":                                                  {hiding(home, north, south), shop},
	} {
		_, err := w.cloud.Serve(t.Context(), c.p, c.projectID)
		testcloud.Equal(t, fmt.Sprint(err, " is ErrNotSelected, and has ", want), errors.Is(err, policy.ErrNotSelected) && strings.Contains(err.Error(), want), true)
	}
	for want, c := range map[string]struct {
		p         policy.Policy
		projectID string
	}{"no rules": {customers(), shop}, "must not be empty": {customers(all(south)), ""}, "of a domain": {customers(all(south)), w.domainID}, "404": {customers(all(south)), "absent"}} {
		_, err := w.cloud.Serve(t.Context(), c.p, c.projectID)
		testcloud.Equal(t, fmt.Sprint(err, " is another error, and has ", want), !errors.Is(err, policy.ErrNotSelected) && strings.Contains(fmt.Sprint(err), want), true)
	}
	testcloud.Equal(t, "writes and groups", len(w.proxy.Writes())+len(w.ownGroups()), 0)
}

func TestNoFindingAndNoFailedCheckStopsServe(t *testing.T) {
	w := newWorld(t)
	p := hiding(home, north)
	p.Expect = []catalog.Expectation{{Never: []catalog.Filter{{RegionID: "south"}}}}
	shop, nova := w.signUp("shop"), w.ServiceProject("service", "nova", "admin")
	w.proxy.Inject(keystonemock.Fault{PathContains: "/role", Status: http.StatusForbidden})
	testcloud.Equal(t, "findings", w.serve(p, shop), []catalog.Code{catalog.Unexpected, catalog.NoIdentity, policy.Unchecked})
	testcloud.Equal(t, "regions", w.regions(shop), "south")
	w.proxy.Faults(nil)
	p.DomainName, p.Expect, p.AcceptedFindings = "", nil, []catalog.Code{catalog.NoIdentity}
	testcloud.Equal(t, "findings of the services' project", w.serve(p, nova), []catalog.Code{catalog.ServiceProject})
}

func TestServeCanBeRepeatedAfterAFailureAndFailsForADeletedProject(t *testing.T) {
	w := newWorld(t)
	p, shop, blog := hiding(north), w.signUp("shop"), w.signUp("blog")
	puts := 0
	w.proxy.Faults(func(r *http.Request) (fault keystonemock.Fault) {
		if r.Method == http.MethodPut {
			if puts++; puts == 2 {
				fault.Status = http.StatusInternalServerError
			} else if strings.Contains(r.URL.Path, blog) {
				w.Do(http.MethodDelete, "projects/"+blog, "")
			}
		}
		return fault
	})
	_, err := w.cloud.Serve(t.Context(), p, shop)
	testcloud.Equal(t, "it fails, and has given Keystone first", fmt.Sprint(err != nil, " ", w.regions(shop)), "true RegionOne")
	w.serve(p, shop)
	testcloud.Equal(t, "regions", w.regions(shop), "RegionOne south")
	_, err = w.cloud.Serve(t.Context(), p, blog)
	testcloud.Equal(t, "a deleted project is not found", errors.Is(err, keystone.ErrNotFound), true)
}

func TestServeFailsIfTheLastEndpointGoesWhileItMakesAGroup(t *testing.T) {
	w := newWorld(t)
	shop, lists := w.signUp("shop"), 0
	w.proxy.Faults(func(r *http.Request) keystonemock.Fault {
		if r.URL.Path == "/v3/endpoints" {
			if lists++; lists == 2 {
				w.Do(http.MethodDelete, "endpoints/"+w.ImageSouth, "")
			}
		}
		return keystonemock.Fault{}
	})
	_, err := w.cloud.Serve(t.Context(), customers(all(policy.Endpoints{ServiceType: "image", RegionID: "south"})), shop)
	testcloud.Equal(t, fmt.Sprint(err, " says so"), strings.Contains(fmt.Sprint(err), "deleted meanwhile"), true)
}

func TestTwentyCallsMakeAMissingGroupOnce(t *testing.T) {
	w := newWorld(t)
	p, errs, ids := customers(all(identity, south), tagged("eu", north)), make([]error, 20), make([]string, 20)
	for i := range ids {
		ids[i] = w.signUp(fmt.Sprint("p", i))
	}
	other := policy.Cloud{Client: testcloud.Must(keystone.Connect(t.Context(), testcloud.AdminConfig(w.URL), keystone.WithEndpoint(w.proxy.URL)))(t)}
	var calls sync.WaitGroup
	for i, id := range ids {
		calls.Go(func() { _, errs[i] = []policy.Cloud{w.cloud, other}[i%2].Serve(t.Context(), p, id) })
	}
	calls.Wait()
	testcloud.OK(t, errors.Join(errs...))
	requests, _ := w.proxy.Take()
	testcloud.Equal(t, "groups made, and what is left to do", []int{testcloud.Count(requests, "^POST .*endpoint_groups"), len(w.plan(p, policy.ReadOpts{}).Changes)}, []int{3, 0})
}

func TestNoIDsMeansNoProjects(t *testing.T) {
	w := newWorld(t)
	w.signUp("shop")
	var batch []string
	p := hiding(north)
	testcloud.Equal(t, "changes", p.Plan(testcloud.Must(w.cloud.ReadProjects(t.Context(), p, batch...))(t)).Changes, nil)
}

func TestAnOrdinaryApplyMendsWhatAStaleDocumentHasDone(t *testing.T) {
	w := newWorld(t)
	w.signUp("shop")
	stale, current := hiding(policy.Endpoints{Interface: "admin"}), hiding(north)
	w.apply(w.plan(current, policy.ReadOpts{}))
	groups, blog := w.ownGroups(), w.signUp("blog")
	w.serve(stale, blog)
	testcloud.Equal(t, "regions by the old rules", w.regions(blog), "RegionOne north south")
	w.apply(w.plan(current, policy.ReadOpts{}))
	testcloud.Equal(t, "regions afterwards", w.regions(blog), "RegionOne south")
	testcloud.Equal(t, "groups afterwards", w.ownGroups(), groups)
}
