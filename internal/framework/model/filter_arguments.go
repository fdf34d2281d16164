package model

import (
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
)

// FilterAttributes are the filters that a group and a policy's rule both take. ofType says how many services a type may stand for.
func FilterAttributes(ofType string) map[string]schema.Attribute {
	text := func(description string, validators ...validator.String) schema.Attribute {
		return schema.StringAttribute{MarkdownDescription: description, Optional: true, Validators: validators}
	}
	return map[string]schema.Attribute{
		"interface":  text("`public`, `internal` or `admin`.", stringvalidator.OneOf("public", "internal", "admin")),
		"service_id": text("A service's ID.", field.IsID),
		"service_type": text("A service's type, such as `identity`, in the place of `service_id`. "+ofType,
			field.NotBlank, stringvalidator.ConflictsWith(path.MatchRelative().AtParent().AtName("service_id"))),
		"region_id": text("A region's ID. It does not match the region's children.", field.NotBlank),
	}
}
