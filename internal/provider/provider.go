// Package provider holds the provider's schema, its configuration and the list of its types.
package provider

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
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

func (p keystoneProvider) ListResources(ctx context.Context) []func() list.ListResource {
	return lifecycle.Lists(p.Resources(ctx))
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
	warnOfOldTerraform(req.TerraformVersion, &resp.Diagnostics)
	data := lifecycle.Data{Run: lifecycle.NewRun()}
	resp.ResourceData, resp.DataSourceData, resp.ListResourceData = data, data, data
	// Taking an unknown value for an absent one could sign in to another cloud, from the environment.
	if unknown := unknownArguments(req.Config); len(unknown) > 0 {
		if req.ClientCapabilities.DeferralAllowed {
			resp.Deferred = &provider.Deferred{Reason: provider.DeferredReasonProviderConfigUnknown}
			return
		}
		resp.Diagnostics.AddWarning("The Keystone provider is not configured yet",
			"Known only after apply: "+strings.Join(unknown, ", ")+". This plan refreshes nothing from Keystone, and its checks run during apply. "+
				"Deletions are not checked at all, and may open projects or lock them out. To see their effect, apply what those arguments depend on first, with -target.")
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

	session := cloud.New(client, &data.Ledger, cloud.Options{
		Batch: !isFalse(args.BatchReads), EmptyIfNoFilter: isFalse(args.ReturnAllEndpoints),
		FlushCache: !isFalse(args.FlushCatalogCache),
	})
	data.Provider = &lifecycle.Provider{
		Cloud: session, Checker: plancheck.New(session, &data.Ledger, level(args.CatalogChecks), level(args.MappingChecks)),
		OnlyNewProjects: args.OnlyNewProjects.ValueBool(), MaxChangedProjects: optionalInt(args.MaxChangedProjects),
	}
	resp.ResourceData, resp.DataSourceData, resp.ListResourceData = data, data, data
}

var before13 = regexp.MustCompile(`^(0\.\d+|1\.[0-2])\.`)

// warnOfOldTerraform is for the versions that plan a deletion without asking the provider.
func warnOfOldTerraform(version string, diags *diag.Diagnostics) {
	if before13.MatchString(version) {
		diags.AddWarning("Terraform "+version+" does not show the provider its deletions",
			"So the plan cannot say what a deletion does, and the apply may remove an association that an unchanged resource wants too. "+
				"After an apply that deletes anything, plan again. Terraform 1.3 and later need none of this.")
	}
}

func level(checks types.String) codes.Level {
	return cmp.Or(codes.Level(checks.ValueString()), codes.Warn)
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
