package federation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/mapping"
)

type mapAssertion struct{}

func (mapAssertion) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = "map_assertion"
}

type mapped struct {
	Matched  bool            `tfsdk:"matched"`
	User     *mappedUser     `tfsdk:"user"`
	GroupIDs []string        `tfsdk:"group_ids"`
	Groups   []mappedName    `tfsdk:"groups"`
	Projects []mappedProject `tfsdk:"projects"`
}

// mappedName is a group, and the start of a user or a project.
type mappedName struct {
	Name       types.String `tfsdk:"name"`
	DomainID   types.String `tfsdk:"domain_id"`
	DomainName types.String `tfsdk:"domain_name"`
}

type mappedUser struct {
	mappedName
	ID    types.String `tfsdk:"id"`
	Email types.String `tfsdk:"email"`
	Type  string       `tfsdk:"type"`
}

type mappedProject struct {
	mappedName
	Roles []string `tfsdk:"roles"`
}

func mappedType() map[string]attr.Type {
	text, texts := types.StringType, types.ListType{ElemType: types.StringType}
	named := func(more map[string]attr.Type) attr.Type {
		all := map[string]attr.Type{"name": text, "domain_id": text, "domain_name": text}
		maps.Copy(all, more)
		return types.ObjectType{AttrTypes: all}
	}
	return map[string]attr.Type{
		"matched":   types.BoolType,
		"user":      named(map[string]attr.Type{"id": text, "email": text, "type": text}),
		"group_ids": texts,
		"groups":    types.ListType{ElemType: named(nil)},
		"projects":  types.ListType{ElemType: named(map[string]attr.Type{"roles": texts})},
	}
}

func newMapped(result mapping.Result) mapped {
	named := func(name string, domain mapping.Domain) mappedName {
		return mappedName{types.StringValue(name), field.Text(domain.ID), field.Text(domain.Name)}
	}
	m := mapped{
		Matched:  result.Matched,
		GroupIDs: append([]string{}, result.GroupIDs...),
		Groups:   field.Map(result.Groups, func(g mapping.Group) mappedName { return named(g.Name, g.Domain) }),
		Projects: field.Map(result.Projects, func(p mapping.Project) mappedProject {
			return mappedProject{named(p.Name, p.Domain), append([]string{}, p.Roles...)}
		}),
	}
	if u := result.User; result.Matched {
		m.User = &mappedUser{named(u.Name, u.Domain), field.Text(u.ID), field.Text(u.Email), u.Type}
		m.User.Name = field.Text(u.Name)
	}
	return m
}

func (mapAssertion) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition = function.Definition{
		Summary: "Works out what a federated login gets",
		MarkdownDescription: "Gives what Keystone's rule processor gives for an assertion, and fails where that would. The result has `matched`; " +
			"`user`, with `id`, `email` and `type`; `group_ids`; `groups`; and `projects`, each with its `roles`. The user, groups and projects also have " +
			"`name`, `domain_id` and `domain_name`. When no rule applies, `matched` is false, `user` is null and the lists are empty. " +
			"For a user whose `type` is `local`, the login ignores the groups and projects that the result has." + needsNoServer,
		Parameters: []function.Parameter{rulesParameter, function.DynamicParameter{
			Name:                "assertion",
			MarkdownDescription: "The attributes by name, each a string, in which `;` parts values, or a list of strings.",
		}},
		VariadicParameter: function.StringParameter{Name: "schema_version", MarkdownDescription: "At most one: `\"1.0\"`, the default, `\"2.0\"` or `\"3.0\"`.", AllowNullValue: true},
		Return:            function.ObjectReturn{AttributeTypes: mappedType()},
	}
}

func (mapAssertion) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var text string
	var attributes types.Dynamic
	var versions []types.String
	if resp.Error = req.Arguments.Get(ctx, &text, &attributes, &versions); resp.Error != nil {
		return
	}
	rules, rulesErr := mapping.Parse(text)
	assertion, assertionErr := readAssertion(attributes)
	var versionErr error
	if len(versions) > 1 {
		versionErr = errors.New("there can be only one schema version")
	}
	if resp.Error = argumentError(rulesErr, assertionErr, versionErr); resp.Error != nil {
		return
	}
	result, err := rules.Evaluate(assertion, mapping.SchemaVersion(cmp.Or(versions...).ValueString()))
	switch {
	case errors.Is(err, mapping.ErrUnsupported):
		resp.Error = function.NewFuncError("cannot tell what Keystone would give: " + err.Error())
	case err != nil:
		resp.Error = function.NewFuncError("Keystone would fail this login: " + err.Error())
	default:
		resp.Error = resp.Result.Set(ctx, newMapped(result))
	}
}

func readAssertion(value attr.Value) (mapping.Assertion, error) {
	attributes, ok := membersOf(value)
	if !ok {
		return nil, errors.New(`it must be an object, as in { email = "a@example.org", groups = ["staff"] }`)
	}
	assertion := mapping.Assertion{}
	for _, name := range slices.Sorted(maps.Keys(attributes)) {
		if text, ok := textOf(attributes[name]); ok {
			assertion[name] = []string{text}
		} else if assertion[name], ok = textsOf(attributes[name]); !ok && !plainValue(attributes[name]).IsNull() {
			return nil, fmt.Errorf("%q must be a string or a list of strings", name)
		}
	}
	return assertion, nil
}
