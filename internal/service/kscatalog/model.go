// Package kscatalog holds the endpoint templates and tenant endpoints of Identity v2.0.
package kscatalog

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/lifecycle"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// entry is what templates and tenant endpoints have in common. Models here are
// read only when all their arguments are known.
type entry struct {
	ID          types.String `tfsdk:"id"`
	Type        types.String `tfsdk:"type"`
	Name        types.String `tfsdk:"name"`
	Region      types.String `tfsdk:"region"`
	PublicURL   types.String `tfsdk:"public_url"`
	InternalURL types.String `tfsdk:"internal_url"`
	AdminURL    types.String `tfsdk:"admin_url"`
	Version     *version     `tfsdk:"version"`
}

type version struct {
	ID   types.String `tfsdk:"id"`
	Info types.String `tfsdk:"info"`
	List types.String `tfsdk:"list"`
}

func (v *version) sdk() keystone.APIVersion {
	if v == nil {
		return keystone.APIVersion{}
	}
	return keystone.APIVersion{ID: v.ID.ValueString(), Info: v.Info.ValueString(), List: v.List.ValueString()}
}

func (m *entry) sdk() keystone.ServiceEntry {
	return keystone.ServiceEntry{
		Type: m.Type.ValueString(), Name: m.Name.ValueString(), Region: m.Region.ValueString(),
		PublicURL: m.PublicURL.ValueString(), InternalURL: m.InternalURL.ValueString(), AdminURL: m.AdminURL.ValueString(),
		Version: m.Version.sdk(),
	}
}

// set keeps the arguments that are "", which the server leaves out, and the
// name, which the document's JSON lacks.
func (m *entry) set(id string, e keystone.ServiceEntry) {
	m.ID, m.Type = types.StringValue(id), types.StringValue(e.Type)
	m.Name = field.TextLike(m.Name, cmp.Or(e.Name, m.Name.ValueString()))
	m.Region = field.TextLike(m.Region, e.Region)
	m.PublicURL = field.TextLike(m.PublicURL, e.PublicURL)
	m.InternalURL = field.TextLike(m.InternalURL, e.InternalURL)
	m.AdminURL = field.TextLike(m.AdminURL, e.AdminURL)

	prior := cmp.Or(m.Version, &version{})
	if m.Version = nil; e.Version.ID != "" {
		m.Version = &version{types.StringValue(e.Version.ID), field.TextLike(prior.Info, e.Version.Info), field.TextLike(prior.List, e.Version.List)}
	}
}

type template struct {
	entry
	Global  types.Bool `tfsdk:"global"`
	Enabled types.Bool `tfsdk:"enabled"`
}

func (m *template) set(t keystone.EndpointTemplate) {
	m.entry.set(t.ID, t.ServiceEntry)
	m.Global, m.Enabled = types.BoolValue(t.Global), types.BoolValue(t.Enabled)
}

func (m *template) take(t *keystone.EndpointTemplate, err error) error {
	if err == nil {
		m.set(*t)
	}
	return err
}

// ours passes a read on, unless it has found another's template.
func (m *template) ours(found *keystone.EndpointTemplate, err error) (*keystone.EndpointTemplate, error) {
	if err == nil {
		err = service{m.Type.ValueString(), m.Name.ValueString()}.confirm(found.ServiceEntry)
	}
	return found, err
}

func readTemplate(ctx context.Context, call lifecycle.Call, m *template) error {
	return m.take(call.Cloud.Client.EndpointTemplates.Get(ctx, m.ID.ValueString()))
}

// texts describes the optional texts of an entry.
var texts = map[string]string{
	"region":       "The region's name.",
	"public_url":   "The URL for users.",
	"internal_url": "The URL inside the cloud.",
	"admin_url":    "The URL for administrators.",
}

const (
	typeDescription        = "The service's type, such as `compute`."
	versionDescription     = "The version of the service's API."
	versionIDDescription   = "The version, such as `2.1`."
	versionInfoDescription = "The URL that describes this version."
	versionListDescription = "The URL that lists all versions."
	globalDescription      = "Whether every tenant gets the template."
	enabledDescription     = "Whether the template is marked as enabled. The 2011 server puts a disabled one in tokens all the same."
)
