package lifecycle

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// identified is a resource whose key is its identity.
type identified[M any] struct{ *managed[M] }

var _ resource.ResourceWithIdentity = identified[struct{}]{}

func (r identified[M]) IdentitySchema(_ context.Context, _ resource.IdentitySchemaRequest, resp *resource.IdentitySchemaResponse) {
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

func text(ctx context.Context, from attributeSource, name string) (value types.String) {
	_ = from.GetAttribute(ctx, path.Root(name), &value) // A failure leaves it null.
	return value
}

// key returns the values of the key's attributes, with "" for those not known.
func (r *managed[M]) key(ctx context.Context, from attributeSource) []string {
	values := make([]string, len(r.Key))
	for i, name := range r.Key {
		values[i] = text(ctx, from, name).ValueString()
	}
	return values
}

func (r *managed[M]) identify(ctx context.Context, state tfsdk.State, identity *tfsdk.ResourceIdentity, diags *diag.Diagnostics) {
	if r.KeyIsOptional || !identity.Raw.IsFullyNull() {
		return
	}
	for i, value := range r.key(ctx, state) {
		diags.Append(identity.SetAttribute(ctx, path.Root(r.Key[i]), value)...)
	}
}

// fail reports an error, and names the object if its key is known.
func (r *managed[M]) fail(ctx context.Context, diags *diag.Diagnostics, action string, from attributeSource, err error) {
	object := noun(r.Name)
	if key := r.key(ctx, from); !slices.Contains(key, "") {
		object += fmt.Sprintf(" %q", strings.Join(key, "/"))
		if r.Key[0] == "project_id" && r.provider.Provider != nil {
			// The server may be what failed, so the name gets little time.
			ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
			defer cancel()
			if name := r.provider.Cloud.Directory.ProjectName(ctx, key[0]); name.Short != name.ID {
				object += " of project " + name.Short
			}
		}
	}
	if r.Otherwise != "" && errors.Is(err, keystone.ErrUnsupported) {
		err = fmt.Errorf("%w\n\n%s", err, r.Otherwise)
	}
	Report(diags, action, object, err)
}

func (r *managed[M]) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	id := req.ID
	if id == "" && req.Identity != nil {
		id = strings.Join(r.key(ctx, req.Identity), "/")
	}
	key, err := parseImportID(id, r.Key)
	if r.KeyIsOptional && id != "" {
		key, err = []string{id}, nil
	}
	if err != nil {
		resp.Diagnostics.AddError("Invalid import ID", err.Error())
		return
	}
	for i, value := range key {
		resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root(r.Key[i]), value)...)
	}
	r.identify(ctx, resp.State, resp.Identity, &resp.Diagnostics)
	resp.Diagnostics.Append(resp.Private.SetKey(ctx, importedKey, yes)...)

	if model, call, ok := begin[M](ctx, r.provider, resp.State, &resp.Diagnostics); ok && r.Verify != nil {
		if err := r.Verify(ctx, call, model); err != nil {
			r.fail(ctx, &resp.Diagnostics, "import", resp.State, err)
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
