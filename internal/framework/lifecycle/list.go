package lifecycle

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	listschema "github.com/hashicorp/terraform-plugin-framework/list/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
)

// Found is an object that [Resource.List] has found.
type Found struct {
	// Key has the values of [Resource.Key].
	Key []string
	// Name is for people.
	Name string
}

// FoundIn converts a list whose objects have their IDs for names.
func FoundIn[T any](all iter.Seq2[T, error], id func(T) string) (found []Found, err error) {
	for item, err := range all {
		if err != nil {
			return nil, err
		}
		found = append(found, Found{Key: []string{id(item)}, Name: id(item)})
	}
	return found, nil
}

// listable is a resource that may have a List.
type listable interface {
	list.ListResourceWithConfigure
	hasList() bool
}

// Lists returns the list resources of those resources that have a List.
func Lists(resources []func() resource.Resource) (lists []func() list.ListResource) {
	for _, newResource := range resources {
		if r, ok := newResource().(listable); ok && r.hasList() {
			lists = append(lists, func() list.ListResource { return newResource().(listable) })
		}
	}
	return lists
}

func (r identified[M]) hasList() bool { return r.Resource.List != nil }

func (r identified[M]) ListResourceConfigSchema(_ context.Context, _ list.ListResourceSchemaRequest, resp *list.ListResourceSchemaResponse) {
	resp.Schema = listschema.Schema{MarkdownDescription: cmp.Or(r.ListDescription, "Finds each "+noun(r.Name)+" of the cloud.")}
}

func (r identified[M]) List(ctx context.Context, req list.ListRequest, stream *list.ListResultsStream) {
	var diags diag.Diagnostics
	results := r.results(ctx, req, &diags)
	if diags.HasError() {
		stream.Results = list.ListResultsStreamDiagnostics(diags)
		return
	}
	if len(results) > 0 { // A warning needs a result to go with.
		results[0].Diagnostics = diags
	}
	stream.Results = slices.Values(results)
}

// results are in order of their keys.
func (r identified[M]) results(ctx context.Context, req list.ListRequest, diags *diag.Diagnostics) (results []list.ListResult) {
	call, ok := newCall(r.provider, diags)
	if !ok {
		return nil
	}
	defer call.tellOfFallback()
	all, err := r.Resource.List(ctx, call)
	if err != nil {
		Report(diags, "list", "each "+noun(r.Name), err)
		return nil
	}
	slices.SortFunc(all, func(a, b Found) int { return slices.Compare(a.Key, b.Key) })
	for _, found := range all {
		if req.Limit > 0 && int64(len(results)) == req.Limit {
			diags.AddWarning("The list of keystone_"+r.Name+" is cut short",
				fmt.Sprintf("The cloud has %d, and the list block's limit is %d. Raise that.", len(all), req.Limit))
			break
		}
		result := req.NewListResult(ctx)
		if result.DisplayName = found.Name; r.fill(ctx, call, found.Key, result, req.IncludeResource) {
			results = append(results, result)
		}
		if diags.HasError() {
			return nil
		}
	}
	return results
}

// fill reads an object as an import does. It reports false if that fails, or the object has gone.
func (r identified[M]) fill(ctx context.Context, call Call, key []string, result list.ListResult, whole bool) bool {
	state := tfsdk.State{Schema: result.Resource.Schema, Raw: result.Resource.Raw}
	for i, value := range key {
		call.Diagnostics.Append(state.SetAttribute(ctx, path.Root(r.Key[i]), value)...)
	}
	if r.identify(ctx, state, result.Identity, call.Diagnostics); !whole {
		return true
	}
	model := optional[M](ctx, state, call)
	if err := r.Resource.Read(ctx, call, model); err != nil {
		if !isGone(err) {
			r.fail(ctx, call.Diagnostics, "read", state, err)
		}
		return false
	}
	call.Diagnostics.Append(result.Resource.Set(ctx, model)...)
	return true
}
