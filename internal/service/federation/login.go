package federation

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
)

const harmsUsers = "Deleting or replacing it locks out every user who has signed in through it, so give it `prevent_destroy`. " +
	"The plan warns of that, but Terraform shows no warning for `-replace`. See [how to recover](" + field.Guides + "federation.md#replacing-a-protocol-or-an-identity-provider)."

// reviewLogin warns of what a change does to the users of a protocol or an
// identity provider. A planned login is nil while its IDs are unknown.
func reviewLogin(ctx context.Context, call lifecycle.Call, state, plan *plancheck.Login, deleted bool) {
	switch {
	case state == nil && plan != nil:
		call.Checks.NewLogin(ctx, *plan)
	case state != nil && (deleted || call.Replacing):
		call.Checks.EndedLogin(ctx, *state, call.Replacing)
	}
}

func deleteLogin(ctx context.Context, call lifecycle.Call, login plancheck.Login, remove func() error) error {
	users, listErr := call.Cloud.Logins.Users(ctx, login.ProviderID, login.ProtocolID)
	if err := remove(); err != nil {
		return err
	}
	call.Checks.LostUsers(login, users, listErr)
	return nil
}

// isRemade reports whether this plan makes an identity provider, or makes it again.
func isRemade(call lifecycle.Call, providerID types.String) bool {
	return call.Cloud.LoginChanges.IsNewProvider(providerID.ValueString())
}
