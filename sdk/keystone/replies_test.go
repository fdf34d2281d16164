package keystone_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

const jsonType = "application/json"

// reads are one call for each way in which the SDK decodes a reply.
func reads(ctx context.Context, c *keystone.Client) map[string]error {
	return map[string]error{
		"group":           errOf(c.EndpointGroups.Get(ctx, "a")),
		"groups":          errOf(keystone.Collect(c.EndpointGroups.List(ctx, keystone.GroupListOpts{}))),
		"association":     errOf(c.EndpointGroups.GetProject(ctx, "a", "b")),
		"endpoints":       errOf(keystone.Collect(c.ProjectEndpoints.List(ctx, "a"))),
		"mapping":         errOf(c.Mappings.Get(ctx, "a")),
		"policy":          errOf(c.IssuingPolicies.Get(ctx, "a")),
		"template":        errOf(c.EndpointTemplates.Get(ctx, "a")),
		"templates":       errOf(keystone.Collect(c.EndpointTemplates.List(ctx, keystone.EndpointTemplateListOpts{}))),
		"tenant endpoint": errOf(c.TenantEndpoints.Get(ctx, "a", "b")),
	}
}

var wrongReplies = []struct {
	status            int
	contentType, body string
}{
	{200, "text/html", "<html><body>Sign in to the Wi-Fi</body></html>"},
	{200, jsonType, ``},
	{200, jsonType, `{}`},
	{200, jsonType, `null`},
	{200, jsonType, `[]`},
	{200, jsonType, `{"endpoint_groups": [{"id": "a"}`},
	{200, jsonType, `{"endpoint_group": null, "endpoint_groups": null, "endpoints": null, "mapping": null, "issuing_policy": null, "OS-KSCATALOG:endpointTemplates": null}`},
	{200, jsonType, `{"endpoint_group": {}, "endpoint_groups": [{}], "endpoints": [null], "mapping": {}, "issuing_policy": {}, "endpoint": {}, "project": {}, "OS-KSCATALOG:endpointTemplates": [{}]}`},
	{200, "application/xml", `<endpointTemplates><endpointTemplate/></endpointTemplates>`},
	{204, jsonType, ``},
	{401, jsonType, `{"error": {"code": 401, "message": "no"}}`},
	{403, jsonType, `{"error": {"code": 403, "message": "no"}}`},
	{404, "text/html", "<h1>Not Found</h1>"},
	{404, jsonType, `{"message": "no route matched"}`},
	{404, jsonType, `{"error": "not found"}`},
	{404, "", ``},
	{500, jsonType, `{"error": {"code": 404, "message": "confused"}}`},
	{503, "text/html", "<h1>Down</h1>"},
}

func TestAWrongReplyIsNeitherAbsenceNorAnEmptyList(t *testing.T) {
	for _, reply := range wrongReplies {
		for call, err := range reads(t.Context(), answering(t, reply.status, reply.contentType, reply.body)) {
			if _, typed := errors.AsType[*keystone.Error](err); !typed || errors.Is(err, keystone.ErrNotFound) {
				t.Errorf("%v: %s gave %v, want an *Error that is not ErrNotFound", reply, call, err)
			}
		}
	}
}

func TestOnlyKeystoneCanSayNoToHEAD(t *testing.T) {
	for _, reply := range wrongReplies {
		if reply.status < 300 && reply.contentType != "text/html" {
			continue
		}
		if found, err := answering(t, reply.status, reply.contentType, reply.body).ProjectEndpoints.Has(t.Context(), "a", "b"); err == nil {
			t.Errorf("%v: got %t, want an error", reply, found)
		}
	}
	// Without a request ID, the body of a GET decides.
	client := answering(t, 404, jsonType, `{"error": {"code": 404, "message": "gone"}}`)
	equal(t, must(client.ProjectEndpoints.Has(t.Context(), "a", "b"))(t), false)
}

func TestAPageIsNoSuccessfulWrite(t *testing.T) {
	client := answering(t, 200, "text/html", "<html></html>")
	wantError(t, client.EndpointGroups.Delete(t.Context(), "a"), "does not answer this call with this status")
	wantError(t, client.ProjectEndpoints.Add(t.Context(), "a", "b"), "does not answer this call with this status")
}

func TestErrorsCarryWhatTheServerSaid(t *testing.T) {
	server, client := startMock(t)
	_, err := client.EndpointGroups.Get(t.Context(), "a b")
	failure, _ := errors.AsType[*keystone.Error](err)
	if !errors.Is(err, keystone.ErrNotFound) || !strings.HasPrefix(failure.RequestID, "req-") {
		t.Fatalf("got %#v, want ErrNotFound with a request ID", err)
	}
	equal(t, err.Error(), "GET "+server.URL+`/v3/OS-EP-FILTER/endpoint_groups/a%20b: 404 Not Found: There is no endpoint group "a b". (request ID `+failure.RequestID+")")
}

func TestV2Faults(t *testing.T) {
	for name, status := range map[string]int{"itemNotFound": 404, "overLimit": 413, "badMediaType": 415, "serviceUnavailable": 503} {
		for _, body := range []string{
			fmt.Sprintf(`{%q: {"code": "%d", "message": "what", "details": "why"}}`, name, status),
			fmt.Sprintf(`{%q: {"code": %d, "message": "what", "details": "why"}}`, name, status),
			fmt.Sprintf(`<%[1]s xmlns="http://docs.openstack.org/identity/api/v2.0" code="%d"><message>what</message><details>why</details></%[1]s>`, name, status),
		} {
			_, err := answering(t, status, "", body).EndpointTemplates.Get(t.Context(), "1")
			if failure, ok := errors.AsType[*keystone.Error](err); !ok || failure.Fault != name || failure.Message != "what: why" || errors.Is(err, keystone.ErrNotFound) != (status == 404) {
				t.Errorf("%s gave %#v", body, err)
			}
		}
	}
}

func TestAnEchoedTokenIsMasked(t *testing.T) {
	client := clientOf(t, func(w http.ResponseWriter, r *http.Request) {
		w.WriteHeader(http.StatusForbidden)
		fmt.Fprintf(w, `{"error": {"code": 403, "message": "bad token %s"}}`, r.Header.Get("X-Auth-Token"))
	})
	wantError(t, errOf(client.EndpointGroups.Get(t.Context(), "a")), "bad token ***")
}

func TestTheDocumentsShapes(t *testing.T) {
	endpoints := answering(t, 200, jsonType, `{"endpoints": [{"id": "a", "region": "east"}]}`).ProjectEndpoints.List(t.Context(), "p")
	equal(t, must(keystone.Collect(endpoints))(t), []keystone.Endpoint{{ID: "a", RegionID: "east", Enabled: true}})

	for _, body := range []string{`{"endpoint": {"id": 4, "tenantId": 7}}`, `{"endpoint": {"id": "4", "tenantId": "7"}}`, "\ufeff\n<endpoint id='4' tenantId='7'/>"} {
		equal(t, must(answering(t, 203, "", body).TenantEndpoints.Get(t.Context(), "7", "4"))(t), &keystone.TenantEndpoint{ID: "4", TenantID: "7"})
	}
}

func TestNoDocumentedFieldIsDropped(t *testing.T) {
	const item = `{"id": "a", "legacy_endpoint_id": "old", "attributes": [], "links": {"self": "https://here"}}`
	body := strings.ReplaceAll(`{"endpoints": [@], "projects": [@], "project": @, "endpoint_group": @, "service_providers": [@], "service_provider_group": @, "issuing_policy": @}`, "@", item)
	c, ctx := answering(t, 200, jsonType, body), t.Context()
	endpoint := must(keystone.Collect(c.ProjectEndpoints.List(ctx, "p")))(t)[0]
	equal(t, endpoint.LegacyEndpointID, "old")
	for _, links := range []keystone.Links{
		endpoint.Links, must(keystone.Collect(c.ProjectEndpoints.Projects(ctx, "e")))(t)[0].Links,
		must(c.EndpointGroups.GetProject(ctx, "g", "p"))(t).Project.Links, must(c.EndpointGroups.Get(ctx, "g"))(t).Links,
		must(keystone.Collect(c.ProjectServiceProviders.List(ctx, "p")))(t)[0].Links,
		must(c.ServiceProviderGroups.Get(ctx, "g"))(t).Links, must(c.IssuingPolicies.Get(ctx, "i"))(t).Links,
	} {
		equal(t, links.Self, "https://here")
	}

	echo := clientOf(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodGet {
			fmt.Fprint(w, `{"OS-KSCATALOG:endpointTemplates": []}`)
		}
		_, _ = io.Copy(w, r.Body)
	})
	equal(t, must(echo.EndpointTemplates.Create(ctx, keystone.EndpointTemplateCreateOpts{ID: "7"}))(t).ID, "7")
}

func FuzzReplies(f *testing.F) {
	for _, reply := range wrongReplies {
		f.Add(reply.body)
	}
	f.Add(`{"endpoint_groups": [{"endpoint_group": {"id": "a", "filters": {"region_id": [1]}}}], "links": {"next": "?marker=a"}}`)
	f.Add(`{"issuing_policy": {"attributes": [{"type": "a", "values": ["b"]}]}}`)
	f.Add(`<endpointTemplates><endpointTemplate id="1" global="true"><version id="2"/></endpointTemplate><link rel="next" href="/a"/></endpointTemplates>`)
	f.Fuzz(func(t *testing.T, body string) {
		for call, err := range reads(t.Context(), answering(t, 200, jsonType, body)) {
			if errors.Is(err, keystone.ErrNotFound) {
				t.Errorf("%s took a 200 for absence", call)
			}
		}
		for call, err := range reads(t.Context(), answering(t, 404, jsonType, body)) {
			if err == nil {
				t.Errorf("%s took a 404 for success", call)
			}
		}
		for group, err := range answering(t, 200, jsonType, body).EndpointGroups.List(t.Context(), keystone.GroupListOpts{}) {
			if err == nil && group.ID == "" {
				t.Error("listed a group without an ID")
			}
		}
	})
}
