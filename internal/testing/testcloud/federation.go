package testcloud

import (
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Rules are the least that lets a user sign in, with the header Uid.
const Rules = `[{"local": [{"user": {"name": "{0}"}}], "remote": [{"type": "HTTP_UID"}]}]`

// Federate makes an identity provider in the default domain, a mapping of the same name, and the protocol "mapped".
func (c *Cloud) Federate(name, rules, schemaVersion string) {
	c.t.Helper()
	ctx := c.t.Context()
	Must(c.Client.IdentityProviders.Create(ctx, name, keystone.IdentityProviderCreateOpts{Enabled: true, DomainID: "default"}))(c.t)
	Must(c.Client.Mappings.Create(ctx, name, keystone.MappingOpts{Rules: []byte(rules), SchemaVersion: schemaVersion}))(c.t)
	Must(c.Client.Protocols.Create(ctx, name, "mapped", keystone.ProtocolOpts{MappingID: name}))(c.t)
}

// FederatedUser makes a user as a first login through the protocol "mapped" would.
func (c *Cloud) FederatedUser(providerID, name string) {
	c.t.Helper()
	c.Do(http.MethodPost, "users", fmt.Sprintf(`{"user": {"name": %[1]q, "federated": [{"idp_id": %q, "protocols": [{"protocol_id": "mapped", "unique_id": %[1]q}]}]}}`, name, providerID))
}

// Login is the outcome of a federated login.
type Login struct {
	Status   int
	UserID   string
	GroupIDs []string
	Body     string
}

// Login signs in to real Keystone through the protocol "mapped". The header Uid arrives as the attribute HTTP_UID.
func (c *Cloud) Login(providerID string, headers ...string) Login {
	c.t.Helper()
	status, body := Send(c.t, http.MethodPost, c.URL+"/v3/OS-FEDERATION/identity_providers/"+providerID+"/protocols/mapped/auth", "", headers...)
	var reply struct {
		Token struct {
			User struct {
				ID         string
				Federation struct{ Groups []keystone.Named } `json:"OS-FEDERATION"`
			}
		}
	}
	_ = json.Unmarshal(body, &reply) // A refusal may be a page.
	login := Login{Status: status, UserID: reply.Token.User.ID, Body: string(body)}
	for _, group := range reply.Token.User.Federation.Groups {
		login.GroupIDs = append(login.GroupIDs, group.ID)
	}
	return login
}
