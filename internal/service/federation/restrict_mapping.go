package federation

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/mapping"
)

type restrictMapping struct{}

func (restrictMapping) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = "restrict_mapping"
}

var rulesParameter = function.StringParameter{Name: "rules", MarkdownDescription: "A JSON list of rules, as in `keystone_federation_mapping`."}

const needsNoServer = "\n\n**Servers:** needs none. It takes Terraform 1.8 or OpenTofu 1.7."

func (restrictMapping) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition = function.Definition{
		Summary: "Compiles an issuing policy into a mapping's rules",
		MarkdownDescription: "Gives rules, as JSON, on which Keystone does what it would do on the given ones with the untrusted attributes and values removed. " +
			"It fails where that cannot be exact, and where no rule is left." + needsNoServer,
		Parameters: []function.Parameter{rulesParameter, function.DynamicParameter{
			Name:                "attributes",
			MarkdownDescription: "The trusted attributes by name, as in `keystone_issuing_policy`: `{}` for every value, or `{ values = [...] }`.",
		}},
		Return: function.StringReturn{},
	}
}

func (restrictMapping) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var text string
	var attributes types.Dynamic
	if resp.Error = req.Arguments.Get(ctx, &text, &attributes); resp.Error != nil {
		return
	}
	rules, rulesErr := mapping.Parse(text)
	policy, policyErr := readPolicy(attributes)
	if resp.Error = argumentError(rulesErr, policyErr); resp.Error != nil {
		return
	}
	restricted, err := rules.Restrict(policy)
	if err != nil {
		resp.Error = function.NewFuncError(err.Error())
		return
	}
	resp.Error = resp.Result.Set(ctx, restricted.String())
}

// argumentError reports the first of the arguments' errors.
func argumentError(errs ...error) *function.FuncError {
	for i, err := range errs {
		if err != nil {
			return function.NewArgumentFuncError(int64(i), err.Error())
		}
	}
	return nil
}

func readPolicy(value attr.Value) (keystone.IssuingPolicy, error) {
	policy := keystone.IssuingPolicy{Attributes: map[string][]string{}}
	attributes, ok := membersOf(value)
	if !ok {
		return policy, errors.New(`it must be an object, as in { email = {}, groups = { values = ["staff"] } }`)
	}
	for _, name := range slices.Sorted(maps.Keys(attributes)) {
		trust, ok := membersOf(attributes[name])
		if !ok {
			return policy, fmt.Errorf("%q must be {} for every value, or { values = [...] }", name)
		}
		for _, key := range slices.Sorted(maps.Keys(trust)) {
			if key != "values" {
				return policy, fmt.Errorf("%q has the key %q, and the only key is values", name, key)
			}
		}
		values := trust["values"]
		if policy.Attributes[name] = nil; values == nil || plainValue(values).IsNull() {
			continue
		}
		if policy.Attributes[name], ok = textsOf(values); !ok {
			return policy, fmt.Errorf("the values of %q must be a list of strings", name)
		}
		if policy.Attributes[name] == nil {
			return policy, fmt.Errorf("the values of %q are empty; to trust none, leave the attribute out, and to trust all, leave values out", name)
		}
	}
	return policy, nil
}
