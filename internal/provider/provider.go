// Package provider holds the provider's schema, its configuration and the list of its types.
package provider

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/service/catalogpolicy"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/service/epfilter"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/service/federation"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/service/issuingpolicy"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/service/kscatalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/service/projectcatalog"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/service/spfilter"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// keystoneProvider puts its version in the User-Agent.
type keystoneProvider struct{ version string }

func (p keystoneProvider) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName, resp.Version = "keystone", p.version
}

func (keystoneProvider) Resources(context.Context) []func() resource.Resource {
	return slices.Concat(
		epfilter.Resources(), projectcatalog.Resources(), catalogpolicy.Resources(), spfilter.Resources(),
		kscatalog.Resources(), issuingpolicy.Resources(), federation.Resources(),
	)
}

func (keystoneProvider) DataSources(context.Context) []func() datasource.DataSource {
	return slices.Concat(
		epfilter.DataSources(), projectcatalog.DataSources(), spfilter.DataSources(),
		kscatalog.DataSources(), issuingpolicy.DataSources(), federation.DataSources(),
	)
}

func (keystoneProvider) Functions(context.Context) []func() function.Function {
	return federation.Functions()
}

func (p keystoneProvider) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	var args arguments
	if resp.Diagnostics.Append(req.Config.Get(ctx, &args)...); resp.Diagnostics.HasError() {
		return
	}
	// Taking an unknown value for an absent one could sign in to another cloud, from the environment.
	if unknown := unknownArguments(req.Config); len(unknown) > 0 {
		if req.ClientCapabilities.DeferralAllowed {
			resp.Deferred = &provider.Deferred{Reason: provider.DeferredReasonProviderConfigUnknown}
			return
		}
		resp.Diagnostics.AddWarning("The Keystone provider is not configured yet",
			"Known only after apply: "+strings.Join(unknown, ", ")+". This plan refreshes nothing from Keystone, and its checks run during apply.")
		return
	}

	config := args.config()
	config.UserAgent = fmt.Sprintf("terraform-provider-keystone/%s Terraform/%s", p.version, req.TerraformVersion)
	config.Logger = slog.New(terraformLog{})
	client, err := keystone.Connect(ctx, config,
		keystone.WithEndpoint(args.Endpoint.ValueString()),
		keystone.WithV2Endpoint(args.V2Endpoint.ValueString()),
		keystone.WithV2Format(keystone.Format(args.V2Format.ValueString())),
	)
	if err != nil {
		resp.Diagnostics.AddError("Cannot connect to Keystone", err.Error())
		return
	}

	session := cloud.New(client, cloud.Options{
		Batch: !isFalse(args.BatchReads), EmptyIfNoFilter: isFalse(args.ReturnAllEndpoints), FlushCache: !isFalse(args.FlushCatalogCache),
	})
	configured := &lifecycle.Provider{Cloud: session, Checker: plancheck.New(session, level(args.CatalogChecks), level(args.MappingChecks))}
	resp.ResourceData, resp.DataSourceData = configured, configured
}

func level(checks types.String) plancheck.Level {
	return cmp.Or(plancheck.Level(checks.ValueString()), plancheck.Warn)
}

func isFalse(value types.Bool) bool { return value.Equal(types.BoolValue(false)) }

// tuning are the arguments that change no result, so their defaults can stand
// in while they are unknown.
var tuning = []string{"max_retries", "request_timeout", "batch_reads"}

func unknownArguments(config tfsdk.Config) []string {
	var values map[string]tftypes.Value
	_ = config.Raw.As(&values) // A configuration is always an object.
	return slices.DeleteFunc(slices.Sorted(maps.Keys(values)), func(name string) bool {
		return values[name].IsKnown() || slices.Contains(tuning, name)
	})
}
