package keystonemock_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

func ExampleMock_Inject() {
	// In a test, keystonemock.Start(t, opts) does the same as these lines.
	mock, err := keystonemock.New(keystonemock.Options{})
	if err != nil {
		log.Fatal(err)
	}
	server := httptest.NewServer(mock)
	defer server.Close()

	// The first two sign-ins fail, and the client tries again.
	mock.Inject(keystonemock.Fault{PathContains: "/auth/tokens", Status: http.StatusServiceUnavailable, Times: 2})
	_, err = keystone.Connect(context.Background(), keystone.Config{
		AuthURL: server.URL + "/v3", IgnoreEnvironment: true,
		Username: keystonemock.AdminUser, Password: keystonemock.AdminPassword, ProjectName: keystonemock.AdminProject,
	})
	fmt.Println(err, mock.Requests())
	// Output: <nil> 3
}
