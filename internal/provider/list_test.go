package provider_test

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/provider"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// objectOf has some strings, and null for the schema's other attributes.
func objectOf(t *testing.T, schema *tfprotov6.Schema, texts map[string]string) *tfprotov6.DynamicValue {
	kind, values := schema.ValueType().(tftypes.Object), map[string]tftypes.Value{}
	for name, attribute := range kind.AttributeTypes {
		if values[name] = tftypes.NewValue(attribute, nil); texts[name] != "" {
			values[name] = tftypes.NewValue(attribute, texts[name])
		}
	}
	return new(testcloud.Must(tfprotov6.NewDynamicValue(kind, tftypes.NewValue(kind, values)))(t))
}

// textsOf returns the strings among an object's attributes.
func textsOf(t *testing.T, value *tfprotov6.DynamicValue, kind tftypes.Type) map[string]string {
	var attributes map[string]tftypes.Value
	testcloud.OK(t, testcloud.Must(value.Unmarshal(kind))(t).As(&attributes))
	texts := map[string]string{}
	for name, attribute := range attributes {
		if text := ""; attribute.As(&text) == nil {
			texts[name] = text
		}
	}
	return texts
}

// TestQueriesFindWhatAnImportTakes speaks the protocol, since terraform query needs Terraform 1.14.
func TestQueriesFindWhatAnImportTakes(t *testing.T) {
	t.Parallel()
	e, ctx := testcloud.Stock(t, testcloud.Settings{}).Estate(), t.Context()
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(ctx, e.North, e.Web))
	testcloud.OK(t, e.Client.ProjectEndpoints.Add(ctx, e.Data, e.ImageSouth))
	e.Federate("campus", testcloud.Rules, "")
	e.Do(http.MethodPut, "OS-FEDERATION/service_providers/partner", `{"service_provider": {"auth_url": "https://a", "sp_url": "https://b"}}`)
	ofPolicy := testcloud.Must(e.Client.EndpointGroups.Create(ctx, keystone.EndpointGroupCreateOpts{
		Name: "x: north", Description: new("Owned by the Terraform catalog policy: x"), Filters: keystone.EndpointFilters{RegionID: "north"},
	}))(t)
	testcloud.OK(t, e.Client.EndpointGroups.AddProject(ctx, ofPolicy.ID, e.BareProject("shop")))

	proxy, server := e.Proxy(), provider.NewServer("test")
	all := testcloud.Must(server.GetProviderSchema(ctx, &tfprotov6.GetProviderSchemaRequest{}))(t)
	identities := testcloud.Must(server.GetResourceIdentitySchemas(ctx, &tfprotov6.GetResourceIdentitySchemasRequest{}))(t).IdentitySchemas
	configured := testcloud.Must(server.ConfigureProvider(ctx, &tfprotov6.ConfigureProviderRequest{Config: objectOf(t, all.Provider, map[string]string{
		"auth_url": e.URL, "endpoint": proxy.URL, "user_name": keystonemock.AdminUser, "password": keystonemock.AdminPassword, "tenant_name": keystonemock.AdminProject,
	})}))(t)
	testcloud.Equal(t, "configuring", configured.Diagnostics, nil)
	list := func(name string, limit int64) (names, messages []string) {
		stream := testcloud.Must(server.(tfprotov6.ListResourceServer).ListResource(ctx, &tfprotov6.ListResourceRequest{
			TypeName: name, Config: objectOf(t, all.ListResourceSchemas[name], nil), IncludeResource: true, Limit: limit,
		}))(t)
		for result := range stream.Results {
			for _, d := range result.Diagnostics {
				messages = append(messages, d.Summary)
			}
			if result.Identity == nil {
				continue
			}
			names = append(names, result.DisplayName)
			attributes := textsOf(t, result.Resource, all.ResourceSchemas[name].ValueType())
			testcloud.Equal(t, name+" has been read", attributes["id"] != "", true)
			for key, value := range textsOf(t, result.Identity.IdentityData, identities[name].ValueType()) {
				testcloud.Equal(t, name+"."+key, value, attributes[key])
			}
		}
		slices.Sort(names)
		return names, messages
	}

	found := map[string]string{}
	for name := range maps.Keys(all.ListResourceSchemas) {
		names, messages := list(name, 100)
		found[strings.TrimPrefix(name, "keystone_")] = strings.Join(append(names, messages...), ", ")
	}
	testcloud.Equal(t, "what the lists find", found, map[string]string{
		"endpoint_group": "identity, north, south, typo", "project_catalog": "Default/data, Default/web", "project_endpoint_group": "Default/web: north", "project_endpoint": "Default/data: " + e.ImageSouth,
		"identity_provider": "campus", "service_provider": "partner", "federation_mapping": "campus", "federation_protocol": "campus/mapped",
	})

	names, messages := list("keystone_endpoint_group", 3)
	testcloud.Equal(t, "under a limit", []int{len(names), len(messages)}, []int{3, 1})
	proxy.Inject(keystonemock.Fault{Status: http.StatusForbidden})
	_, messages = list("keystone_federation_protocol", 100)
	testcloud.Equal(t, "a failure", messages, []string{"Cannot list each federation protocol"})
}
