package provider

import (
	"errors"
	"strconv"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

type arguments struct {
	AuthURL           types.String `tfsdk:"auth_url"`
	Cloud             types.String `tfsdk:"cloud"`
	Region            types.String `tfsdk:"region"`
	UserName          types.String `tfsdk:"user_name"`
	UserID            types.String `tfsdk:"user_id"`
	Password          types.String `tfsdk:"password"`
	Token             types.String `tfsdk:"token"`
	CredentialID      types.String `tfsdk:"application_credential_id"`
	CredentialName    types.String `tfsdk:"application_credential_name"`
	CredentialSecret  types.String `tfsdk:"application_credential_secret"`
	TenantID          types.String `tfsdk:"tenant_id"`
	TenantName        types.String `tfsdk:"tenant_name"`
	UserDomainID      types.String `tfsdk:"user_domain_id"`
	UserDomainName    types.String `tfsdk:"user_domain_name"`
	ProjectDomainID   types.String `tfsdk:"project_domain_id"`
	ProjectDomainName types.String `tfsdk:"project_domain_name"`
	DomainID          types.String `tfsdk:"domain_id"`
	DomainName        types.String `tfsdk:"domain_name"`
	DefaultDomain     types.String `tfsdk:"default_domain"`
	SystemScope       types.Bool   `tfsdk:"system_scope"`
	Insecure          types.Bool   `tfsdk:"insecure"`
	CACertFile        types.String `tfsdk:"cacert_file"`
	Cert              types.String `tfsdk:"cert"`
	Key               types.String `tfsdk:"key"`
	EndpointType      types.String `tfsdk:"endpoint_type"`
	MaxRetries        types.Int64  `tfsdk:"max_retries"`

	Endpoint           types.String `tfsdk:"endpoint"`
	V2Endpoint         types.String `tfsdk:"v2_endpoint"`
	V2Format           types.String `tfsdk:"v2_format"`
	RequestTimeout     types.String `tfsdk:"request_timeout"`
	BatchReads         types.Bool   `tfsdk:"batch_reads"`
	CatalogChecks      types.String `tfsdk:"catalog_checks"`
	MappingChecks      types.String `tfsdk:"mapping_checks"`
	FlushCatalogCache  types.Bool   `tfsdk:"flush_catalog_cache"`
	OnlyNewProjects    types.Bool   `tfsdk:"only_new_projects"`
	MaxChangedProjects types.Int64  `tfsdk:"max_changed_projects"`
	ReturnAllEndpoints types.Bool   `tfsdk:"return_all_endpoints_if_no_filter"`
}

func (a arguments) config() keystone.Config {
	config := keystone.Config{
		AuthURL: a.AuthURL.ValueString(), Cloud: a.Cloud.ValueString(),
		Region: a.Region.ValueString(), Interface: a.EndpointType.ValueString(),
		Username: a.UserName.ValueString(), UserID: a.UserID.ValueString(),
		Password: a.Password.ValueString(), Token: a.Token.ValueString(),

		ApplicationCredentialID:     a.CredentialID.ValueString(),
		ApplicationCredentialName:   a.CredentialName.ValueString(),
		ApplicationCredentialSecret: a.CredentialSecret.ValueString(),

		ProjectID: a.TenantID.ValueString(), ProjectName: a.TenantName.ValueString(),
		UserDomainID: a.UserDomainID.ValueString(), UserDomainName: a.UserDomainName.ValueString(),
		ProjectDomainID: a.ProjectDomainID.ValueString(), ProjectDomainName: a.ProjectDomainName.ValueString(),
		DomainID: a.DomainID.ValueString(), DomainName: a.DomainName.ValueString(),
		DefaultDomain: a.DefaultDomain.ValueString(), SystemScope: a.SystemScope.ValueBoolPointer(),

		Insecure: a.Insecure.ValueBoolPointer(),
		CACert:   a.CACertFile.ValueString(), ClientCert: a.Cert.ValueString(), ClientKey: a.Key.ValueString(),
	}
	config.MaxRetries = optionalInt(a.MaxRetries)
	config.RequestTimeout, _ = parseTimeout(a.RequestTimeout.ValueString()) // Its validator has run.
	return config
}

// optionalInt gives nil for a number that is not set, or not known.
func optionalInt(number types.Int64) *int {
	if number.IsNull() || number.IsUnknown() {
		return nil
	}
	return new(int(number.ValueInt64()))
}

// parseTimeout takes a duration, or a number of seconds. "" gives zero, for the default.
func parseTimeout(text string) (time.Duration, error) {
	if text == "" {
		return 0, nil
	}
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	timeout, err := time.ParseDuration(text)
	if err != nil || timeout <= 0 {
		return 0, errors.New(`it must be a duration above zero, such as "30s" or "2m", or a number of seconds`)
	}
	return timeout, nil
}
