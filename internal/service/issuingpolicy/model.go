// Package issuingpolicy holds what identity providers are trusted to assert.
package issuingpolicy

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// policy is an issuing policy, for the resource and the data source alike. It
// is read only when all its arguments are known.
type policy struct {
	ID         types.String     `tfsdk:"id"`
	ProviderID string           `tfsdk:"identity_provider_id"`
	Attributes map[string]trust `tfsdk:"attributes"`
}

type trust struct {
	// Values is null for every value.
	Values types.Set `tfsdk:"values"`
}

func (m *policy) sdk() keystone.IssuingPolicy {
	attributes := make(map[string][]string, len(m.Attributes))
	for name, trusted := range m.Attributes {
		if attributes[name] = nil; !trusted.Values.IsNull() {
			attributes[name] = field.Strings(trusted.Values)
		}
	}
	return keystone.IssuingPolicy{Attributes: attributes}
}

func (m *policy) take(found *keystone.IssuingPolicy, err error) error {
	if err != nil {
		return err
	}
	m.ID, m.Attributes = types.StringValue(m.ProviderID), map[string]trust{}
	for name, values := range found.Attributes {
		m.Attributes[name] = trust{Values: field.SetLike(types.SetNull(types.StringType), values)}
	}
	return nil
}

func read(ctx context.Context, call lifecycle.Call, m *policy) error {
	return m.take(call.Cloud.Client.IssuingPolicies.Get(ctx, m.ProviderID))
}
