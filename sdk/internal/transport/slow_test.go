package transport_test

import (
	"fmt"
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/transport"
)

type answerer func(*http.Request) (*http.Response, error)

func (f answerer) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

func TestASlowRequestIsWaitedForAndNotRepeatedWhileTheServerWorks(t *testing.T) {
	for _, c := range []struct {
		timeout, takes time.Duration
		status         int
		want           string
	}{
		{0, 5 * time.Minute, 200, "1 attempts, failed false"},
		{time.Minute, 5 * time.Minute, 200, "1 attempts, failed true"},
		{0, 0, 504, "1 attempts, failed false"},
		{0, 30 * time.Second, 502, "1 attempts, failed false"},
		{0, 0, 503, "11 attempts, failed false"},
	} {
		synctest.Test(t, func(t *testing.T) {
			attempts := 0
			client := transport.NewClient(answerer(func(r *http.Request) (*http.Response, error) {
				attempts++
				select {
				case <-time.After(c.takes):
					return &http.Response{StatusCode: c.status, Body: http.NoBody}, nil
				case <-r.Context().Done():
					return nil, r.Context().Err()
				}
			}), transport.Options{Timeout: c.timeout})
			req, _ := http.NewRequestWithContext(transport.Slow(t.Context()), http.MethodGet, "http://127.0.0.1", nil)
			resp, err := client.Do(req)
			if err == nil {
				resp.Body.Close()
			}
			if got := fmt.Sprint(attempts, " attempts, failed ", err != nil); got != c.want {
				t.Errorf("%+v: got %s", c, got)
			}
		})
	}
}
