package issuingpolicy

import (
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// DataSources are the area's data sources.
func DataSources() []func() datasource.DataSource {
	return []func() datasource.DataSource{lifecycle.DataSource[policy]{
		Name:        "issuing_policy",
		Description: "The issuing policy of one identity provider.",
		Extension:   keystone.ExtensionIssuingPolicy,
		Attributes: field.Attributes{
			"identity_provider_id": field.Lookup("The identity provider's ID."),
			"id":                   field.String("The same as `identity_provider_id`."),
			"attributes": schema.MapNestedAttribute{
				MarkdownDescription: "The trusted attributes, by name.",
				Computed:            true,
				NestedObject: schema.NestedAttributeObject{Attributes: field.Attributes{
					"values": field.StringSet("The trusted values, or null if all are trusted."),
				}},
			},
		},
		Read: read,
	}.New}
}
