package plancheck

import (
	"context"
	"fmt"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/words"
)

// Login is a protocol, or with an empty ProtocolID, a whole identity provider.
// Deleting one locks its users out for good, so no setting silences these warnings.
type Login struct{ ProviderID, ProtocolID string }

func (l Login) String() string {
	if l.ProtocolID == "" {
		return fmt.Sprintf("identity provider %q", l.ProviderID)
	}
	return fmt.Sprintf("protocol %q", l.ProviderID+"/"+l.ProtocolID)
}

const (
	lockedOutForGood = "After the deletion, openstack user list fails for the whole cloud on Keystone 27, until you delete the locked-out users. " +
		"Making it again does not help: they get 409 at login. Newer releases delete the users, with their group memberships."
	seeRecovery = "The guide \"Trusting an identity provider\" says how to recover."
	lateUsers   = "Whoever signs in through it before the apply will be locked out."
	uncounted   = "\n\nThey cannot be counted: "
)

// EndedLogin warns of a plan that deletes or replaces a login.
func (c Checks) EndedLogin(ctx context.Context, login Login, replaced bool) {
	users, err := c.cloud.Logins.Users(ctx, login.ProviderID, login.ProtocolID)
	verb := "Deleting"
	if replaced {
		verb = "Replacing"
	}
	switch {
	case err != nil:
		c.diags.AddWarning(fmt.Sprintf("%s %s locks out its users", verb, login), lockedOutForGood+" "+seeRecovery+uncounted+err.Error())
	case len(users) == 0:
		c.diags.AddWarning(fmt.Sprintf("%s %s, which has 0 users", verb, login), lateUsers)
	default:
		c.diags.AddWarning(fmt.Sprintf("%s %s locks out %s", verb, login, words.Count(len(users), "user")), lockedOutForGood+" "+seeRecovery)
	}
}

// NewLogin warns of a login that is to be made though it exists. That is how a
// tainted resource looks, and one that has a new address but no moved block.
func (c Checks) NewLogin(ctx context.Context, login Login) {
	const replaced = "It exists already, so this plan can make it only by deleting it first. "
	if c.cloud.Logins.LacksLogin(ctx, login.ProviderID, login.ProtocolID) { // A plain creation harms nobody.
		return
	}
	switch users, err := c.cloud.Logins.Users(ctx, login.ProviderID, login.ProtocolID); {
	case err != nil:
		c.diags.AddWarning(fmt.Sprintf("Replacing %s locks out its users", login), "If it exists already, this plan can make it only by deleting it first. "+lockedOutForGood+" "+seeRecovery+uncounted+err.Error())
	case len(users) == 0:
		c.diags.AddWarning(fmt.Sprintf("Replacing %s, which has 0 users", login), replaced+lateUsers)
	default:
		c.diags.AddWarning(fmt.Sprintf("Replacing %s locks out %s", login, words.Count(len(users), "user")), replaced+lockedOutForGood+" "+seeRecovery)
	}
}

// LostUsers names the users of a login that has been deleted, since Keystone no
// longer can. For -replace it is the only word: Terraform shows no warning of that plan.
func (c Checks) LostUsers(login Login, users []string, listErr error) {
	if listErr != nil {
		c.diags.AddWarning(fmt.Sprintf("Deleting %s has locked out its users", login), lockedOutForGood+" "+seeRecovery+uncounted+listErr.Error())
	} else if len(users) > 0 {
		c.diags.AddWarning(fmt.Sprintf("Deleting %s has locked out %s", login, words.Count(len(users), "user")),
			lockedOutForGood+" "+seeRecovery+" Their IDs:\n"+words.Indented(users))
	}
}
