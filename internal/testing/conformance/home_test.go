//go:build keystone

package conformance_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

type homeResource struct {
	Href     string
	Template string            `json:"href-template"`
	Vars     map[string]string `json:"href-vars"`
}

func jsonHome(t *testing.T, url string) map[string]homeResource {
	status, header, body := testcloud.Exchange(t, http.MethodGet, url, "", "Accept", "application/json-home")
	testcloud.Equal(t, "the status at "+url, status, http.StatusOK)
	testcloud.Equal(t, "the type at "+url, header.Get("Content-Type"), "application/json-home")
	var document struct{ Resources map[string]homeResource }
	testcloud.OK(t, json.Unmarshal(body, &document))
	return document.Resources
}

func TestTheMocksJSONHomeIsPartOfKeystones(t *testing.T) {
	comparedWithTheMock(t)
	judge, mock := testcloud.Stock(t, testcloud.Settings{}), testcloud.StockMock(t, testcloud.Settings{})
	for _, path := range []string{"/", "/v3"} {
		want, got := jsonHome(t, judge.URL+path), jsonHome(t, mock.URL+path)
		for relation := range want {
			if _, served := got[relation]; !served && !strings.Contains(relation, "OS-EP-FILTER") {
				delete(want, relation)
			}
		}
		testcloud.Equal(t, "the resources at "+path, got, want)
	}
}
