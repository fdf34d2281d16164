package epfilter

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/words"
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
	switch found := ofType(all, kind); len(found) {
	case 1:
		wanted.Filters.ServiceID = found[0].ID
		return wanted, nil
	case 0:
		return wanted, fmt.Errorf("no service has the type %q; the types are %s. For a service that this apply makes, give its service_id",
			kind, words.Some(field.Map(all, func(s keystone.Service) string { return cloud.Quote(s.Type) })))
	default:
		return wanted, fmt.Errorf("%d services have the type %q; give the service_id of one: %s",
			len(found), kind, words.Some(field.Map(found, func(s keystone.Service) string { return cloud.Quote(s.Name) + " (" + s.ID + ")" })))
	}
}

func ofType(services []keystone.Service, kind string) []keystone.Service {
	return slices.DeleteFunc(slices.Clone(services), func(s keystone.Service) bool { return s.Type != kind })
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
		if found := ofType(all, kind); len(found) == 1 && values["service_id"].Equal(types.StringValue(found[0].ID)) {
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
