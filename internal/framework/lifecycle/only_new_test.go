package lifecycle

import (
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

func object(id, name, accepted any) tftypes.Value {
	kinds, values := map[string]tftypes.Type{}, map[string]tftypes.Value{}
	for key, value := range map[string]any{"id": id, "name": name, "accepted_findings": accepted} {
		kinds[key], values[key] = tftypes.String, tftypes.NewValue(tftypes.String, value)
	}
	return tftypes.NewValue(tftypes.Object{AttributeTypes: kinds}, values)
}

func TestOnlyAcceptedFindingsChangeWithoutAWrite(t *testing.T) {
	for what, c := range map[string]struct {
		name   any
		writes bool
	}{"the same name": {"old", false}, "a new name": {"new", true}, "no name": {nil, true}, "an unknown name": {tftypes.UnknownValue, true}} {
		plan := tfsdk.Plan{Raw: object(tftypes.UnknownValue, c.name, "code")}
		req := resource.ModifyPlanRequest{Config: tfsdk.Config{Raw: object(nil, c.name, "code")}, State: tfsdk.State{Raw: object("1", "old", nil)}, Plan: plan}
		if planned, writes := withoutWrites(req, plan); writes != c.writes || !planned.Equal(object("1", "old", "code")) {
			t.Errorf("%s: got %v, which writes: %t", what, planned, writes)
		}
	}
}

func TestARunForNewProjectsRefusesAnyOtherChange(t *testing.T) {
	r := managed[string]{Key: []string{"id"}, Attributes: map[string]schema.Attribute{"id": schema.StringAttribute{}}}
	for name, refused := range map[string]bool{"old": false, "new": true} {
		resp := resource.ModifyPlanResponse{Plan: tfsdk.Plan{Schema: schema.Schema{Attributes: r.Attributes}, Raw: object("1", name, nil)}}
		req := resource.ModifyPlanRequest{Config: tfsdk.Config{Raw: object(nil, name, nil)}, State: tfsdk.State{Raw: object("1", "old", nil)}, Plan: resp.Plan}
		if r.planOnlyNew(t.Context(), signedIn(), req, &resp); resp.Diagnostics.HasError() != refused {
			t.Errorf("with the %s name: got %v, want a refusal: %t", name, resp.Diagnostics, refused)
		}
	}
}
