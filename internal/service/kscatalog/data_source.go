package kscatalog

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// DataSources are the area's data sources.
func DataSources() []func() datasource.DataSource {
	return []func() datasource.DataSource{templateSource().New, templatesSource().New, tenantEndpointsSource().New}
}

func entryAttributes() field.Attributes {
	attributes := field.Attributes{
		"id":   field.String("Its ID."),
		"type": field.String(typeDescription),
		"name": field.String("The service's name, if the server gives it."),
		"version": field.Object(versionDescription, field.Attributes{
			"id":   field.String(versionIDDescription),
			"info": field.String(versionInfoDescription),
			"list": field.String(versionListDescription),
		}),
	}
	for name, description := range texts {
		attributes[name] = field.String(description)
	}
	return attributes
}

func templateAttributes() field.Attributes {
	attributes := entryAttributes()
	attributes["global"], attributes["enabled"] = field.Bool(globalDescription), field.Bool(enabledDescription)
	return attributes
}

func templateSource() lifecycle.DataSource[template] {
	attributes := templateAttributes()
	attributes["id"] = field.Lookup("The template's ID.")
	return lifecycle.DataSource[template]{
		Name:        "endpoint_template",
		Description: "One endpoint template.",
		Extension:   keystone.ExtensionCatalog,
		Attributes:  attributes,
		Read:        readTemplate,
	}
}

type templatesResult struct {
	ServiceID types.String `tfsdk:"service_id"`
	Templates []template   `tfsdk:"endpoint_templates"`
}

func templatesSource() lifecycle.DataSource[templatesResult] {
	return lifecycle.DataSource[templatesResult]{
		Name:        "endpoint_templates",
		Description: "The endpoint templates of the cloud, or of one service.",
		Extension:   keystone.ExtensionCatalog,
		Attributes: field.Attributes{
			"service_id":         field.Filter("Only the templates of this service.", field.IsID),
			"endpoint_templates": field.List("The templates, in order of ID as text.", templateAttributes()),
		},
		Read: func(ctx context.Context, call lifecycle.Call, m *templatesResult) (err error) {
			list := call.Cloud.Client.EndpointTemplates.List(ctx, keystone.EndpointTemplateListOpts{ServiceID: m.ServiceID.ValueString()})
			m.Templates, err = field.Results(list, func(t keystone.EndpointTemplate) string { return t.ID }, func(t keystone.EndpointTemplate) (converted template) {
				converted.set(t)
				return converted
			})
			return err
		},
	}
}

type tenantEndpointsResult struct {
	TenantID  string  `tfsdk:"tenant_id"`
	Endpoints []entry `tfsdk:"endpoints"`
}

func tenantEndpointsSource() lifecycle.DataSource[tenantEndpointsResult] {
	return lifecycle.DataSource[tenantEndpointsResult]{
		Name:        "tenant_endpoints",
		Description: "A tenant's own endpoints, without the global templates.",
		Extension:   keystone.ExtensionCatalog,
		Attributes: field.Attributes{
			"tenant_id": field.Lookup("The tenant's ID."),
			"endpoints": field.List("The endpoints, in order of ID as text.", entryAttributes()),
		},
		Read: func(ctx context.Context, call lifecycle.Call, m *tenantEndpointsResult) (err error) {
			list := call.Cloud.Client.TenantEndpoints.List(ctx, m.TenantID)
			m.Endpoints, err = field.Results(list, func(e keystone.TenantEndpoint) string { return e.ID }, func(e keystone.TenantEndpoint) (converted entry) {
				converted.set(e.ID, e.ServiceEntry)
				return converted
			})
			return err
		},
	}
}
