package provider

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework-validators/int64validator"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/codes"
)

func (keystoneProvider) Schema(_ context.Context, _ provider.SchemaRequest, resp *provider.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Manages which endpoints and service providers OpenStack Keystone puts in a project's tokens.",
		Attributes: map[string]schema.Attribute{
			"auth_url":  text("The Identity service's URL, with or without its version. Else `OS_AUTH_URL`.", isURL),
			"cloud":     text("An entry of `clouds.yaml`. Else `OS_CLOUD`."),
			"region":    text("The region whose identity endpoint to use. Else `OS_REGION_NAME`."),
			"user_name": text("The user's name. Else `OS_USERNAME`."),
			"user_id":   text("The user's ID. Else `OS_USER_ID`."),
			"password":  secret("The user's password. Else `OS_PASSWORD`."),
			"token":     secret("An existing token, which cannot be renewed. Else `OS_TOKEN`."),

			"application_credential_id":     text("An application credential's ID. Else `OS_APPLICATION_CREDENTIAL_ID`."),
			"application_credential_name":   text("An application credential's name, with its user. Else `OS_APPLICATION_CREDENTIAL_NAME`."),
			"application_credential_secret": secret("The application credential's secret. Else `OS_APPLICATION_CREDENTIAL_SECRET`."),

			"tenant_id":           text("The ID of the project to sign in to. Else `OS_PROJECT_ID` or `OS_TENANT_ID`."),
			"tenant_name":         text("The name of the project to sign in to. Else `OS_PROJECT_NAME` or `OS_TENANT_NAME`."),
			"user_domain_id":      text("The ID of the user's domain. Else `OS_USER_DOMAIN_ID`."),
			"user_domain_name":    text("The name of the user's domain. Else `OS_USER_DOMAIN_NAME`."),
			"project_domain_id":   text("The ID of the project's domain. Else `OS_PROJECT_DOMAIN_ID`."),
			"project_domain_name": text("The name of the project's domain. Else `OS_PROJECT_DOMAIN_NAME`."),
			"domain_id":           text("The ID of the user's and the project's domain; without a project, the domain to sign in to. Else `OS_DOMAIN_ID`."),
			"domain_name":         text("As `domain_id`, by name. Else `OS_DOMAIN_NAME`."),
			"default_domain":      text("The ID of the domain to assume where none is given. Else `OS_DEFAULT_DOMAIN`, else `default`."),
			"system_scope":        flag("Sign in to the system, not to a project. Else `OS_SYSTEM_SCOPE=all`."),

			"insecure":    flag("Do not check the server's certificate. Else `OS_INSECURE`."),
			"cacert_file": text("The certificates to trust, as a path or as PEM text. Else `OS_CACERT`."),
			"cert":        text("A client certificate, as a path or as PEM text. Else `OS_CERT`."),
			"key":         secret("The client certificate's key, as a path or as PEM text. Else `OS_KEY`."),
			"endpoint_type": text("The interface of the identity endpoint to use: `public`, `internal` or `admin`. Else `OS_INTERFACE` or `OS_ENDPOINT_TYPE`, else `public`.",
				oneOf("public", "internal", "admin", "publicURL", "internalURL", "adminURL")),
			"max_retries": schema.Int64Attribute{
				MarkdownDescription: "How often to retry a request after 429, 502, 503, 504, a broken connection or a time-out. Defaults to 10, which waits for about 40 seconds in all.",
				Optional:            true,
				Validators:          []validator.Int64{int64validator.Between(0, 1000)},
			},

			"endpoint":    text("The Identity URL to call after sign-in. Defaults to the one in the token's catalog, and if that has none, to `auth_url`.", isURL),
			"v2_endpoint": text("The URL of the Identity v2.0 admin API. Defaults to `/v2.0` beside `endpoint`.", isURL),
			"v2_format":   text("The format of Identity v2.0 calls: `json`, the default, or `xml`.", oneOf("json", "xml")),
			"request_timeout": text("How long one attempt at a request may take, as in `30s` or `2m`, or in seconds. Defaults to `1m`, and to `15m` for the list of a group's projects.",
				field.Check("must be a duration", func(value string) error { _, err := parseTimeout(value); return err })),
			"batch_reads": flag("Let resources share their reads, and use lists where that pays. Defaults to `true`."),
			"catalog_checks": text("What a [finding about catalogs]("+field.Guides+"catalogs.md#stopping-harmful-changes-in-ci) does. `warn` is the default. `strict` stops a creation or an update that has any, before it is made. "+
				"`error` stops only four kinds. `off` also leaves the effect of a change out of the plan. A breach of an `expect` block stops every level.", isLevel),
			"mapping_checks": text("What a [finding about a mapping]("+field.Guides+"federation.md#findings) does: `warn`, the default, `strict`, `error` or `off`, as for `catalog_checks`.", isLevel),
			"flush_catalog_cache": flag("Follow a change of a group's filters, or its deletion, with an update of an endpoint that alters nothing. " +
				"That makes Keystone drop its cached catalogs, so that the change reaches new tokens at once. If Keystone refuses the update, that is a warning. Defaults to `true`."),
			"only_new_projects": flag("For a run [on a schedule](" + field.Guides + "sign-ups.md). A catalog policy then only filters new projects, by the rules of its last apply, and its findings only warn. " +
				"Any other change by this provider is an error."),
			"max_changed_projects": schema.Int64Attribute{
				MarkdownDescription: "The most projects that one update or deletion of a catalog policy may change, at every level of `catalog_checks`. New projects do not count. " +
					"Set it from a variable, so that a person can raise it for one run. See [limiting what one run may change](" + field.Guides + "policies.md#limiting-what-one-run-may-change).",
				Optional:   true,
				Validators: []validator.Int64{int64validator.Between(0, math.MaxInt32)},
			},
			"return_all_endpoints_if_no_filter": flag("The value of this setting in `keystone.conf`, which the API does not reveal. Predictions depend on it. Defaults to `true`, as in Keystone. `false` there stops Heat and Magnum."),
		},
	}
}

func text(description string, validators ...validator.String) schema.StringAttribute {
	return schema.StringAttribute{MarkdownDescription: description, Optional: true, Validators: validators}
}

func secret(description string) schema.StringAttribute {
	return schema.StringAttribute{MarkdownDescription: description, Optional: true, Sensitive: true}
}

func flag(description string) schema.BoolAttribute {
	return schema.BoolAttribute{MarkdownDescription: description, Optional: true}
}

// oneOf, like isURL, lets "" pass: it means that the argument is not given.
func oneOf(values ...string) validator.String {
	wanted := fmt.Sprintf("must be one of %q", values)
	return field.Check(wanted, func(value string) error {
		if value != "" && !slices.Contains(values, value) {
			return fmt.Errorf("it %s, not %q", wanted, value)
		}
		return nil
	})
}

var isLevel = oneOf(field.Map(codes.Levels, func(l codes.Level) string { return string(l) })...)

var isURL = field.Check("must be a URL", func(value string) error {
	if value = strings.ToLower(strings.TrimSpace(value)); value != "" && !strings.HasPrefix(value, "https://") && !strings.HasPrefix(value, "http://") {
		return errors.New("it must begin with https:// or http://")
	}
	return nil
})
