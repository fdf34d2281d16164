package lifecycle

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
)

// The keys of a resource's private state.
const (
	// importedKey is there from an import until the first update.
	importedKey = "imported"
	noteKey     = "note"
	factsKey    = "facts"
)

var yes = []byte("true")

// note is what one step of a resource tells a later one of the other resources. The plan and the
// apply are two processes, and Terraform carries nothing else between them.
type note struct {
	// RefreshedIn is the run of the last refresh, which has found Shared and AddedByEarlierResources for the resource's [ledger.Claim].
	// Terraform plans an update again in the apply, from the refreshed state, so the first plan can tell it nothing.
	RefreshedIn             string             `json:"refreshed_in,omitempty"`
	Shared                  assoc.Associations `json:"shared,omitempty"`
	AddedByEarlierResources assoc.Associations `json:"coming,omitempty"`
	// Unwanted is true if that refresh has found that an exclusive policy would take away something that the resource has.
	Unwanted bool `json:"unwanted,omitempty"`
	// Unread is true if that refresh, or the plan of a deletion, could not reach the cloud.
	Unread bool `json:"unread,omitempty"`
	// PlannedIn is the run of the plan that has this note, and Kept what a deletion is to leave in place by that plan.
	PlannedIn string             `json:"planned_in,omitempty"`
	Kept      assoc.Associations `json:"kept,omitempty"`
	// HasState is true in the plan of an existing object. In a replacement, a second plan follows that gets this note.
	HasState bool `json:"has_state,omitempty"`
	// Successor is the plan of a creation. In a replacement, Terraform hands it to the old object's deletion.
	Successor []byte `json:"successor,omitempty"`
}

// Private is a resource's private state.
type Private interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

func lookUp(ctx context.Context, private Private, key string) []byte {
	value, _ := private.GetKey(ctx, key) // It fails only for a malformed key.
	return value
}

// Imported reports whether the state holds only what the server told at an import.
func Imported(ctx context.Context, private Private) bool {
	return lookUp(ctx, private, importedKey) != nil
}

func readNote(ctx context.Context, private Private, diags *diag.Diagnostics) (n note) {
	if text := lookUp(ctx, private, noteKey); text != nil {
		if err := json.Unmarshal(text, &n); err != nil {
			diags.AddError("Cannot read the resource's private state", err.Error())
		}
	}
	return n
}

func (n note) write(ctx context.Context, private Private, diags *diag.Diagnostics) {
	text, _ := json.Marshal(n) // Text always encodes.
	if string(text) == "{}" {
		text = nil
	}
	diags.Append(private.SetKey(ctx, noteKey, text)...)
}

// WithFacts is a model whose state holds more of the cloud than its attributes show.
// The facts are kept in private state, which a saved plan carries.
type WithFacts interface {
	// EncodeFacts returns JSON, or nil if there are no facts.
	EncodeFacts() []byte
	DecodeFacts([]byte)
}

func loadFacts[M any](ctx context.Context, private Private, model *M) {
	if m, ok := any(model).(WithFacts); ok && model != nil {
		m.DecodeFacts(lookUp(ctx, private, factsKey))
	}
}

// save writes a model to the state, and its facts beside it.
func save[M any](ctx context.Context, state *tfsdk.State, private Private, model *M, diags *diag.Diagnostics) {
	diags.Append(state.Set(ctx, model)...)
	if m, ok := any(model).(WithFacts); ok {
		diags.Append(private.SetKey(ctx, factsKey, m.EncodeFacts())...)
	}
}

// encodePlan keeps the values that are unknown so.
func encodePlan(plan tfsdk.Plan) ([]byte, error) {
	value, err := tfprotov6.NewDynamicValue(plan.Raw.Type(), plan.Raw)
	if err != nil {
		return nil, fmt.Errorf("encoding the plan: %w", err)
	}
	return value.MsgPack, nil
}

// decodePlan takes the schema from a state of the same type.
func decodePlan(encoded []byte, like tfsdk.State) (tfsdk.State, error) {
	value, err := tfprotov6.DynamicValue{MsgPack: encoded}.Unmarshal(like.Raw.Type())
	if err != nil {
		return like, fmt.Errorf("decoding the plan of its successor: %w", err)
	}
	return tfsdk.State{Schema: like.Schema, Raw: value}, nil
}
