package model

import (
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/plancheck/words"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Interfaces are those that an endpoint may have.
var Interfaces = []string{"public", "internal", "admin"}

// FilterAttributes are the filters that a group and a policy's rule both take.
func FilterAttributes() map[string]schema.Attribute {
	text := func(description string, validators ...validator.String) schema.Attribute {
		return schema.StringAttribute{MarkdownDescription: description, Optional: true, Validators: validators}
	}
	return map[string]schema.Attribute{
		"interface":  text("`public`, `internal` or `admin`.", stringvalidator.OneOf(Interfaces...)),
		"service_id": text("A service's ID.", field.IsID),
		"service_type": text("A service's type, such as `identity`, in the place of `service_id`. Exactly one service must have it.",
			field.NotBlank, stringvalidator.ConflictsWith(path.MatchRelative().AtParent().AtName("service_id"))),
		"region_id": text("A region's ID. It does not match the region's children.", field.NotBlank),
	}
}

// ServiceOfType returns the ID of the one service that has a type.
func ServiceOfType(all []keystone.Service, kind string) (string, error) {
	switch found := slices.DeleteFunc(slices.Clone(all), func(s keystone.Service) bool { return s.Type != kind }); len(found) {
	case 1:
		return found[0].ID, nil
	case 0:
		return "", fmt.Errorf("no service has the type %q; the types are %s. For a service that this apply makes, give its service_id",
			kind, words.Some(field.Map(all, func(s keystone.Service) string { return cloud.Quote(s.Type) })))
	default:
		return "", fmt.Errorf("%d services have the type %q; give the service_id of one: %s",
			len(found), kind, words.Some(field.Map(found, func(s keystone.Service) string { return cloud.Quote(s.Name) + " (" + s.ID + ")" })))
	}
}
