// Package spfilter holds service provider groups and the associations of
// projects with them and with service providers.
package spfilter

import (
	"iter"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/model"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// group is a service provider group, for the resource and the data sources alike.
type group struct {
	ID          types.String `tfsdk:"id"`
	Name        types.String `tfsdk:"name"`
	Description types.String `tfsdk:"description"`
	Members     types.List   `tfsdk:"service_provider_ids"`
}

func newGroup(g keystone.ServiceProviderGroup) group {
	return group{
		ID:          types.StringValue(g.ID),
		Name:        types.StringValue(g.Name),
		Description: types.StringPointerValue(g.Description),
		Members:     field.LargeSet(g.ServiceProviderIDs),
	}
}

func (m *group) take(g *keystone.ServiceProviderGroup, err error) error {
	if err == nil {
		*m = newGroup(*g)
	}
	return err
}

func groupAttributes() field.Attributes {
	return field.Attributes{
		"id":                   field.String("The group's ID."),
		"name":                 field.String("The group's name."),
		"description":          field.String("Free text."),
		"service_provider_ids": field.StringList("The IDs of the group's members."),
	}
}

func providers(list iter.Seq2[keystone.ServiceProvider, error]) ([]model.ServiceProvider, error) {
	return field.Results(list, func(p keystone.ServiceProvider) string { return p.ID }, model.NewServiceProvider)
}
