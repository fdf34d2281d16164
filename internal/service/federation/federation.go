// Package federation holds the objects of OS-FEDERATION. Their callers choose
// their IDs, which the schemas call name.
package federation

import (
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
)

// Resources are the area's resources.
func Resources() []func() resource.Resource {
	return []func() resource.Resource{identityProviderResource().New, serviceProviderResource().New, mappingResource().New, protocolResource().New}
}

// DataSources are the area's data sources.
func DataSources() []func() datasource.DataSource {
	return []func() datasource.DataSource{identityProviderSource().New, serviceProviderSource().New}
}

// Functions are the area's functions.
func Functions() []func() function.Function {
	return []func() function.Function{func() function.Function { return restrictMapping{} }, func() function.Function { return mapAssertion{} }}
}

// maxID is the width of Keystone's columns.
const maxID = 64

var isName = []validator.String{field.NotBlank, stringvalidator.UTF8LengthAtMost(maxID)}

func idAttribute() schema.Attribute {
	return field.ID("The same as `name`. Refer to this one, so that what depends on the object is made again when the object is.")
}
