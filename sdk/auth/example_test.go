package auth_test

import (
	"context"
	"fmt"
	"log"
	"net/http/httptest"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/auth"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

func ExampleSignIn() {
	mock, err := keystonemock.New(keystonemock.Options{})
	if err != nil {
		log.Fatal(err)
	}
	server := httptest.NewServer(mock)
	defer server.Close()

	// With an empty Config, the settings come from OS_* and clouds.yaml.
	client, err := auth.SignIn(context.Background(), auth.Config{
		AuthURL: server.URL, Username: "admin", Password: "secret", ProjectName: "admin", IgnoreEnvironment: true,
	})
	fmt.Println(err, client.Token() != "")
	// Output: <nil> true
}
