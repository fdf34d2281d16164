package model

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/catalog"
)

type expectation struct {
	Selectors
	DomainName types.String `tfsdk:"domain_name"`
	Never      types.List   `tfsdk:"never"`
	Sees       types.List   `tfsdk:"sees"`
}

// ExpectBlock describes the expect blocks of a policy, or of the audit.
func ExpectBlock(description string, more ...validator.List) schema.ListNestedBlock {
	attributes := SelectorAttributes()
	attributes["domain_name"] = schema.StringAttribute{
		MarkdownDescription: "Selects the projects of this domain. Case counts.", Optional: true, Validators: []validator.String{field.NotBlank},
	}
	sees := FilterBlock("Each selected project must see at least one endpoint that has all the values which are set here. Set at least one.")
	delete(sees.NestedObject.Attributes, "may_match_nothing")
	return schema.ListNestedBlock{
		MarkdownDescription: description + " A block selects the projects for which all its selectors hold, and without any, all of them. " +
			"It needs `never` or `sees`. Disabled endpoints count as seen.",
		Validators: append(more, soundExpectations{}),
		NestedObject: schema.NestedBlockObject{Attributes: attributes, Blocks: map[string]schema.Block{
			"never": FilterBlock("No selected project may see an endpoint that has all the values which are set here. Set at least one."),
			"sees":  sees,
		}},
	}
}

// Expectations converts the blocks of an [ExpectBlock]. It gives none unless all are known.
func Expectations(blocks types.List) (all []catalog.Expectation, known bool) {
	if !field.WhollyKnown(blocks) {
		return nil, false
	}
	for _, element := range blocks.Elements() {
		e := Block[expectation](element)
		s := e.SDK()
		converted := catalog.Expectation{
			DomainName: e.DomainName.ValueString(), Tags: s.Tags, WithoutTags: s.WithoutTags, NamePattern: s.NamePattern,
			ProjectIDs: s.ProjectIDs, WithoutProjectIDs: s.WithoutProjectIDs,
		}
		converted.Never, _ = FiltersOf(e.Never)
		converted.Sees, _ = FiltersOf(e.Sees)
		all = append(all, converted)
	}
	return all, true
}

// soundExpectations refuses a block that cannot fail.
type soundExpectations struct{}

func (soundExpectations) Description(context.Context) string { return "each must have never or sees" }

func (v soundExpectations) MarkdownDescription(ctx context.Context) string { return v.Description(ctx) }

func (soundExpectations) ValidateList(_ context.Context, req validator.ListRequest, resp *validator.ListResponse) {
	for i, element := range req.ConfigValue.Elements() {
		if element.IsUnknown() {
			continue
		}
		e, at := Block[expectation](element), req.Path.AtListIndex(i)
		if len(e.Never.Elements())+len(e.Sees.Elements()) == 0 && !e.Never.IsUnknown() && !e.Sees.IsUnknown() {
			resp.Diagnostics.AddAttributeError(at, "An expect block checks nothing", "Give "+at.String()+" a never block or a sees block.")
		}
		RefuseEmpty(e.Never, at, "never", "", resp)
		RefuseEmpty(e.Sees, at, "sees", "", resp)
	}
}
