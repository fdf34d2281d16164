package kscatalog

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

type tenantEndpoint struct {
	ID         types.String `tfsdk:"id"`
	TenantID   string       `tfsdk:"tenant_id"`
	TemplateID string       `tfsdk:"endpoint_template_id"`

	// service is kept in private state. An earlier release's has none until it is refreshed.
	service service
}

// EncodeFacts is for [lifecycle.WithFacts].
func (m *tenantEndpoint) EncodeFacts() []byte {
	text, _ := json.Marshal(m.service) // Text always encodes.
	return text
}

// DecodeFacts leaves the service empty if it cannot read it.
func (m *tenantEndpoint) DecodeFacts(text []byte) { _ = json.Unmarshal(text, &m.service) }

func tenantEndpointResource() lifecycle.Resource[tenantEndpoint] {
	return lifecycle.Resource[tenantEndpoint]{
		Name: "tenant_endpoint",
		Description: "Puts an endpoint template in one tenant's catalog. " +
			"The server does not say which template an endpoint came from, so an import names both.",
		Extension: keystone.ExtensionCatalog,
		Key:       []string{"tenant_id", "id", "endpoint_template_id"},
		Attributes: map[string]schema.Attribute{
			"id":                   field.ID("The endpoint's own ID, which the server chooses."),
			"tenant_id":            field.Key("The tenant's ID."),
			"endpoint_template_id": field.Key("The template's ID."),
		},
		Create: createTenantEndpoint,
		Read:   readTenantEndpoint,
		Delete: deleteTenantEndpoint,
		Verify: func(ctx context.Context, call lifecycle.Call, key tenantEndpoint) error {
			if err := readTenantEndpoint(ctx, call, &key); !errors.Is(err, keystone.ErrNotFound) {
				return err
			}
			candidates, err := fromTemplate(ctx, call, key)
			if err == nil && candidates == nil {
				return errors.New("the tenant has no endpoint from this template")
			}
			if err == nil && !slices.Contains(candidates, key.ID.ValueString()) {
				return fmt.Errorf("the tenant has no such endpoint from this template; those that match the template are %q", candidates)
			}
			return err
		},
	}
}

// readTenantEndpoint compares with the service and the template, since on SQLite a new endpoint or template may get a deleted one's ID.
func readTenantEndpoint(ctx context.Context, call lifecycle.Call, state *tenantEndpoint) error {
	found, err := call.Cloud.Templates.CachedEndpoint(ctx, state.TenantID, state.ID.ValueString())
	if err != nil {
		return err
	}
	source, err := call.Cloud.Templates.CachedTemplate(ctx, state.TemplateID)
	if err != nil {
		return err
	}
	if !found.Matches(*source) {
		return keystone.ErrNotFound
	}
	err = state.service.confirm(found.ServiceEntry)
	state.service = service{found.Type, found.Name}
	return err
}

// deleteTenantEndpoint compares again, since the last refresh may be old.
func deleteTenantEndpoint(ctx context.Context, call lifecycle.Call, state tenantEndpoint) error {
	client := call.Cloud.Client
	found, err := client.TenantEndpoints.Get(ctx, state.TenantID, state.ID.ValueString())
	if err == nil {
		err = state.service.confirm(found.ServiceEntry)
	}
	var source *keystone.EndpointTemplate
	if err == nil {
		source, err = client.EndpointTemplates.Get(ctx, state.TemplateID)
	}
	if err == nil && !found.Matches(*source) {
		err = keystone.ErrNotFound
	}
	if err != nil && !errors.Is(err, keystone.ErrForbidden) { // A user may be allowed to delete and not to read.
		return err
	}
	return client.TenantEndpoints.Delete(ctx, state.TenantID, state.ID.ValueString())
}

func createTenantEndpoint(ctx context.Context, call lifecycle.Call, plan *tenantEndpoint) error {
	made, err := call.Cloud.Client.TenantEndpoints.Create(ctx, plan.TenantID, plan.TemplateID)
	if errors.Is(err, keystone.ErrConflict) {
		switch candidates, _ := fromTemplate(ctx, call, *plan); {
		case len(candidates) == 1:
			return lifecycle.ExistsError{Key: []string{plan.TenantID, candidates[0], plan.TemplateID}}
		case len(candidates) > 1:
			return fmt.Errorf("the tenant has an endpoint from this template already; import it with the ID %s/ENDPOINT/%s, where ENDPOINT is one of %q", plan.TenantID, plan.TemplateID, candidates)
		}
	}
	if err == nil {
		plan.ID, plan.service = types.StringValue(made.ID), service{made.Type, made.Name}
	}
	return err
}

// fromTemplate returns the IDs of the tenant's endpoints that match the template.
func fromTemplate(ctx context.Context, call lifecycle.Call, m tenantEndpoint) ([]string, error) {
	source, err := call.Cloud.Client.EndpointTemplates.Get(ctx, m.TemplateID)
	if err != nil {
		return nil, err
	}
	var ids []string
	for endpoint, err := range call.Cloud.Client.TenantEndpoints.List(ctx, m.TenantID) {
		if err != nil {
			return nil, err
		}
		if endpoint.Matches(*source) {
			ids = append(ids, endpoint.ID)
		}
	}
	return ids, nil
}
