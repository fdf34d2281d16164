package lifecycle

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// importedKey is in a resource's private state from its import until its first update.
const importedKey = "imported"

// Private is a resource's private state.
type Private interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
}

// Imported reports whether the state holds only what the server told at an import.
func Imported(ctx context.Context, private Private) bool {
	value, _ := private.GetKey(ctx, importedKey) // It fails only for a malformed key.
	return value != nil
}

func (r *managed[M]) IdentitySchema(_ context.Context, _ resource.IdentitySchemaRequest, resp *resource.IdentitySchemaResponse) {
	resp.IdentitySchema.Attributes = map[string]identityschema.Attribute{}
	for _, name := range r.Key {
		resp.IdentitySchema.Attributes[name] = identityschema.StringAttribute{
			Description:       "The resource's `" + name + "`.",
			RequiredForImport: true,
		}
	}
}

type attributeSource interface {
	GetAttribute(ctx context.Context, path path.Path, target any) diag.Diagnostics
}

// key returns the values of the key's attributes, with "" for those not known.
func (r *managed[M]) key(ctx context.Context, from attributeSource) []string {
	values := make([]string, len(r.Key))
	for i, name := range r.Key {
		var value types.String
		_ = from.GetAttribute(ctx, path.Root(name), &value) // A failure leaves it null.
		values[i] = value.ValueString()
	}
	return values
}

func (r *managed[M]) identify(ctx context.Context, state tfsdk.State, identity *tfsdk.ResourceIdentity, diags *diag.Diagnostics) {
	if !identity.Raw.IsFullyNull() {
		return
	}
	for i, value := range r.key(ctx, state) {
		diags.Append(identity.SetAttribute(ctx, path.Root(r.Key[i]), value)...)
	}
}

// object names the type, and the object if its key is known.
func (r *managed[M]) object(ctx context.Context, from attributeSource) string {
	if key := r.key(ctx, from); !slices.Contains(key, "") {
		return fmt.Sprintf("%s %q", noun(r.Name), strings.Join(key, "/"))
	}
	return noun(r.Name)
}

func (r *managed[M]) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	id := req.ID
	if id == "" && req.Identity != nil {
		id = strings.Join(r.key(ctx, req.Identity), "/")
	}
	key, err := parseImportID(id, r.Key)
	if err != nil {
		resp.Diagnostics.AddError("Invalid import ID", err.Error())
		return
	}
	for i, value := range key {
		resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root(r.Key[i]), value)...)
	}
	r.identify(ctx, resp.State, resp.Identity, &resp.Diagnostics)
	resp.Diagnostics.Append(resp.Private.SetKey(ctx, importedKey, []byte("true"))...)

	if model, call, ok := begin[M](ctx, r.provider, resp.State, &resp.Diagnostics); ok && r.Verify != nil {
		if err := r.Verify(ctx, call, model); err != nil {
			report(&resp.Diagnostics, "import", r.object(ctx, resp.State), err)
		}
	}
}

func parseImportID(id string, names []string) ([]string, error) {
	form := strings.ToUpper(strings.Join(names, "/"))
	parts := strings.Split(id, "/")
	if len(parts) != len(names) {
		return nil, fmt.Errorf("expected the form %s, got %q", form, id)
	}
	for _, part := range parts {
		if err := keystone.ValidateID(part); err != nil {
			return nil, fmt.Errorf("expected the form %s, got %q: %w", form, id, err)
		}
	}
	return parts, nil
}
