package epfilter

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Keystone stores a service's ID. The state has its type in that place for as
// long as the type leads to this ID, so a service that was made anew is a change.

func serviceType(filters types.Object) string {
	kind, _ := filters.Attributes()["service_type"].(types.String)
	return kind.ValueString()
}

// resolve returns the group as Keystone is to have it.
func resolve(ctx context.Context, call lifecycle.Call, m group) (keystone.EndpointGroup, error) {
	wanted, kind := m.SDK(), serviceType(m.Filters)
	if kind == "" {
		return wanted, nil
	}
	all, err := keystone.Collect(call.Cloud.Client.Services.List(ctx))
	if err != nil {
		return wanted, err
	}
	wanted.Filters.ServiceID, err = (catalog.Cloud{Services: all}).ServiceOfType(kind)
	return wanted, err
}

// asConfigured returns the server's filters in the terms of the prior ones.
func asConfigured(ctx context.Context, call lifecycle.Call, stored, prior types.Object) (types.Object, error) {
	values := stored.Attributes()
	for _, name := range []string{"region", "service"} {
		values[name] = cmp.Or[attr.Value](prior.Attributes()[name], types.StringNull())
	}
	values["service_type"] = types.StringNull()
	if kind := serviceType(prior); kind != "" {
		all, err := keystone.Collect(call.Cloud.Client.Services.List(ctx))
		if err != nil {
			return prior, err
		}
		if id, err := (catalog.Cloud{Services: all}).ServiceOfType(kind); err == nil && values["service_id"].Equal(types.StringValue(id)) {
			values["service_type"], values["service_id"] = types.StringValue(kind), types.StringNull()
		}
	}
	return types.ObjectValueMust(prior.AttributeTypes(ctx), values), nil
}

// adoptServiceType plans no change for an imported group whose service has the configured type.
func adoptServiceType(ctx context.Context, call lifecycle.Call, state, plan *group) error {
	if !call.Imported || state == nil || !filtersKnown(plan.Filters) || serviceType(plan.Filters) == "" ||
		!plan.Name.Equal(state.Name) || !plan.Description.Equal(state.Description) {
		return nil
	}
	// The review reports a failure.
	if want, err := resolve(ctx, call, *plan); err == nil && want.Filters.String() == state.SDK().Filters.String() {
		plan.Filters = state.Filters
	}
	return nil
}
