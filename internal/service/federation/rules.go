package federation

import (
	"context"
	"encoding/json"
	"errors"
	"reflect"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/mapping"
)

// checkRules refuses only what every Keystone would. The rest depends on its release.
func checkRules(text string) error {
	if _, err := mapping.Parse(text); !errors.Is(err, mapping.ErrUnsupported) {
		return err
	}
	return nil
}

// sameRules compares as JSON.
func sameRules(a, b types.String) bool {
	read := func(text types.String) (value any, ok bool) {
		decoder := json.NewDecoder(strings.NewReader(strings.TrimPrefix(text.ValueString(), "\ufeff")))
		decoder.UseNumber()
		ok = decoder.Decode(&value) == nil
		return value, ok
	}
	first, firstOK := read(a)
	second, secondOK := read(b)
	return firstOK && secondOK && reflect.DeepEqual(first, second)
}

// sameJSON plans no change for rules that are only written differently.
type sameJSON struct{}

func (sameJSON) Description(context.Context) string { return "compares as JSON" }

func (m sameJSON) MarkdownDescription(ctx context.Context) string { return m.Description(ctx) }

func (sameJSON) PlanModifyString(_ context.Context, req planmodifier.StringRequest, resp *planmodifier.StringResponse) {
	if sameRules(req.StateValue, req.PlanValue) {
		resp.PlanValue = req.StateValue
	}
}
