// Package lifecycle turns short descriptions into resources and data sources.
// The rules that hold for all of them stand here once: when an object leaves
// the state, what counts as deleted, imports, identities and diagnostics.
package lifecycle

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Resource describes a resource whose model is M. Create, Read and Update bring
// the model in line with what the server answered.
type Resource[M any] struct {
	// Name is the type's name without "keystone_".
	Name        string
	Description string
	Extension   keystone.Extension
	// Otherwise, if set, says what to use on a server that lacks the extension.
	Otherwise  string
	Attributes map[string]schema.Attribute
	Blocks     map[string]schema.Block
	// Key names the attributes that tell one object from another. They are its
	// identity, and joined by slashes, its import ID.
	Key []string
	// KeyIsOptional is true for a key of one attribute that may be null, or change. That is any text, and no identity.
	KeyIsOptional bool
	// Fixed names the attributes that the server cannot change, of an object that
	// is harmful to replace. A new value replaces it, but an unknown one does not.
	Fixed []string
	// ReplaceIfUnknown, if set, says that an unknown value of a Fixed attribute does call for
	// a replacement. The call has no Provider while that is not configured.
	ReplaceIfUnknown func(call Call, state M) bool

	Create func(ctx context.Context, call Call, plan *M) error
	// Read fails with [keystone.ErrNotFound] if the object is gone. After an
	// import, the model holds only its key.
	Read func(ctx context.Context, call Call, state *M) error
	// Update is nil if no change needs a request.
	Update func(ctx context.Context, call Call, state M, plan *M) error
	Delete func(ctx context.Context, call Call, state M) error
	// HandOver, if set, takes the place of Delete where a Create follows it. The successor is as far as the plan knew it.
	HandOver func(ctx context.Context, call Call, state, successor M) error
	// Owner is set for a resource that owns associations.
	Owner *Owner[M]
	// ServesNewProjects is true if Adjust and Update heed only_new_projects. Under that, no other resource may change.
	ServesNewProjects bool

	// Adjust, if set, sees each plan but a deletion's, and may change or refuse it.
	// state is nil for a creation.
	Adjust func(ctx context.Context, call Call, state, plan *M) error
	// Inspect, if set, sees an object that a plan has refreshed and leaves unchanged.
	Inspect func(ctx context.Context, call Call, state M)
	// Review, if set, sees each planned change: while planning, and again just
	// before it is applied. state is nil for a creation, and plan for a deletion.
	Review func(ctx context.Context, call Call, state, plan *M)
	// Accepted, if set, returns the model's accepted_findings.
	Accepted func(M) types.Set
	// List, if set, finds the cloud's objects for terraform query.
	List func(ctx context.Context, call Call) ([]Found, error)
	// ListDescription says what List finds, unless that is all of them.
	ListDescription string
	// Verify, if set, may refuse an import, or report findings of it.
	Verify func(ctx context.Context, call Call, key M) error
}

// New returns the resource in the framework's terms.
func (d Resource[M]) New() resource.Resource {
	if d.KeyIsOptional {
		return &managed[M]{Resource: d}
	}
	return identified[M]{&managed[M]{Resource: d}}
}

type managed[M any] struct {
	Resource[M]
	provider Data
}

var (
	_ resource.ResourceWithConfigure   = (*managed[struct{}])(nil)
	_ resource.ResourceWithImportState = (*managed[struct{}])(nil)
	_ resource.ResourceWithModifyPlan  = (*managed[struct{}])(nil)
)

func (r *managed[M]) Metadata(_ context.Context, req resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_" + r.Name
}

func (r *managed[M]) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = schema.Schema{MarkdownDescription: r.Description + "\n\n" + strings.TrimSpace(servers(r.Extension)+" "+r.Otherwise), Attributes: r.Attributes, Blocks: r.Blocks}
}

func (r *managed[M]) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	r.provider, _ = req.ProviderData.(Data)
}

func (r *managed[M]) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	plan, call, ok := begin[M](ctx, r.provider, req.Plan, &resp.Diagnostics)
	if !ok {
		return
	}
	defer call.tellOfFallback()
	call.Checks = r.checks(call, &plan)
	err := r.Resource.Create(ctx, call, &plan)
	if !isPartial(err) && errors.Is(err, keystone.ErrConflict) && !r.KeyIsOptional {
		// The conflict may be with something else, such as another object's remote ID.
		if key := r.key(ctx, req.Plan); !slices.Contains(key, "") && r.Resource.Read(ctx, call, &plan) == nil {
			err = ExistsError{Key: key}
		}
	}
	if err != nil {
		r.fail(ctx, &resp.Diagnostics, "create", req.Plan, err)
	}
	if !resp.Diagnostics.HasError() || isPartial(err) {
		save(ctx, &resp.State, resp.Private, &plan, &resp.Diagnostics)
		r.identify(ctx, resp.State, resp.Identity, &resp.Diagnostics)
	}
}

func (r *managed[M]) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	r.identify(ctx, req.State, resp.Identity, &resp.Diagnostics)
	r.provider.hasRead.Store(true)
	if r.provider.Provider == nil { // It has warned that nothing is refreshed.
		r.noteWithoutReading(ctx, Call{Data: r.provider, Diagnostics: &resp.Diagnostics}, req, resp)
		return
	}
	state, call, ok := begin[M](ctx, r.provider, req.State, &resp.Diagnostics)
	if !ok {
		return
	}
	defer call.tellOfFallback()
	loadFacts(ctx, req.Private, &state)
	switch err := r.Resource.Read(ctx, call, &state); {
	case isGone(err):
		resp.State.RemoveResource(ctx)
	case err != nil:
		r.fail(ctx, &resp.Diagnostics, "read", req.State, err)
	default:
		save(ctx, &resp.State, resp.Private, &state, &resp.Diagnostics)
		if r.Owner != nil {
			r.Owner.refreshed(call, state).write(ctx, resp.Private, &resp.Diagnostics)
		}
	}
}

// noteWithoutReading takes the place of a refresh that cannot reach the cloud. The states still show what two resources share.
func (r *managed[M]) noteWithoutReading(ctx context.Context, call Call, req resource.ReadRequest, resp *resource.ReadResponse) {
	if r.Owner != nil {
		state := optional[M](ctx, req.State, call)
		loadFacts(ctx, req.Private, state)
		r.Owner.refreshed(call, *state).write(ctx, resp.Private, &resp.Diagnostics)
	}
}

func (r *managed[M]) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	r.identify(ctx, req.State, resp.Identity, &resp.Diagnostics)
	var state M
	resp.Diagnostics.Append(req.State.Get(ctx, &state)...)
	plan, call, ok := begin[M](ctx, r.provider, req.Plan, &resp.Diagnostics)
	if !ok {
		return
	}
	defer call.tellOfFallback()
	loadFacts(ctx, req.Private, &state)
	earlier := readNote(ctx, req.Private, &resp.Diagnostics)
	call.Shared, call.AddedByEarlierResources = earlier.Shared, earlier.AddedByEarlierResources
	note{}.write(ctx, resp.Private, &resp.Diagnostics)
	var err error
	if r.Resource.Update != nil && (r.ServesNewProjects || !call.OnlyNewProjects) {
		err = r.Resource.Update(ctx, call, state, &plan)
	}
	if err != nil {
		r.fail(ctx, &resp.Diagnostics, "update", req.State, err)
	}
	if !resp.Diagnostics.HasError() || isPartial(err) {
		save(ctx, &resp.State, resp.Private, &plan, &resp.Diagnostics)
		resp.Diagnostics.Append(resp.Private.SetKey(ctx, importedKey, nil)...)
	}
}

func (r *managed[M]) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	state, call, ok := begin[M](ctx, r.provider, req.State, &resp.Diagnostics)
	if !ok {
		return
	}
	defer call.tellOfFallback()
	loadFacts(ctx, req.Private, &state)
	earlier := readNote(ctx, req.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	if call.OnlyNewProjects { // The plan may not have known that, and is not made again.
		r.fail(ctx, &resp.Diagnostics, "delete", req.State, r.refusal("deletion"))
		return
	}
	call.Shared, call.AddedByEarlierResources, call.Unread = earlier.Kept, earlier.AddedByEarlierResources, earlier.Unread
	call.Ledger.NoteApplying()
	// Only a deposed object's deletion is planned again in the apply. That replaces the first plan's note, so use the refresh's.
	if earlier.PlannedIn == call.id {
		call.Deposed, call.Shared = true, earlier.Shared
	}
	err := r.remove(ctx, call, req.State, state, earlier.Successor)
	if err == nil || isGone(err) {
		return
	}
	r.fail(ctx, &resp.Diagnostics, "delete", req.State, err)
	if isPartial(err) && r.Resource.Read(ctx, call, &state) == nil {
		save(ctx, &resp.State, resp.Private, &state, &resp.Diagnostics)
	}
}

func (r *managed[M]) remove(ctx context.Context, call Call, from tfsdk.State, state M, successor []byte) error {
	if successor == nil || r.HandOver == nil {
		return r.Resource.Delete(ctx, call, state)
	}
	planned, err := decodePlan(successor, from)
	if err != nil {
		return err
	}
	if next := optional[M](ctx, planned, call); !call.Diagnostics.HasError() {
		return r.HandOver(ctx, call, state, *next)
	}
	return nil
}

// source is a configuration, a plan or a state.
type source interface {
	Get(ctx context.Context, target any) diag.Diagnostics
}

// begin reads the model for a step that needs the server.
func begin[M any](ctx context.Context, s Data, from source, diags *diag.Diagnostics) (model M, call Call, ok bool) {
	if call, ok = newCall(s, diags); ok {
		diags.Append(from.Get(ctx, &model)...)
	}
	return model, call, !diags.HasError()
}

func newCall(s Data, diags *diag.Diagnostics) (call Call, ok bool) {
	if s.Provider == nil {
		diags.AddError("The provider is not configured yet",
			"Its arguments depend on values that are known only after apply, so it cannot reach Keystone now. "+
				"Apply what they depend on first, with -target, or give a data source a depends_on on it.")
		return call, false
	}
	return Call{Data: s, Diagnostics: diags, Checks: s.Checker.For(diags, nil)}, true
}
