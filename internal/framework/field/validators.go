package field

import (
	"context"
	"errors"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/schema/validator"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// IsID refuses what the SDK would refuse to put in a path.
var IsID = Check("must be an ID", keystone.ValidateID)

// NotBlank refuses text that is empty or all white space.
var NotBlank = Check("must not be blank", func(value string) error {
	if strings.TrimSpace(value) == "" {
		return errors.New("it must not be blank")
	}
	return nil
})

// Check makes a validator of a function, which sees known values only.
func Check(description string, check func(string) error) validator.String {
	return checker{description, check}
}

type checker struct {
	description string
	check       func(string) error
}

func (c checker) Description(context.Context) string         { return c.description }
func (c checker) MarkdownDescription(context.Context) string { return c.description }

func (c checker) ValidateString(_ context.Context, req validator.StringRequest, resp *validator.StringResponse) {
	if req.ConfigValue.IsNull() || req.ConfigValue.IsUnknown() {
		return
	}
	if err := c.check(req.ConfigValue.ValueString()); err != nil {
		resp.Diagnostics.AddAttributeError(req.Path, "Invalid value", "Cannot use this "+req.Path.String()+": "+err.Error()+".")
	}
}
