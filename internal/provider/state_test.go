//go:build !keystone

package provider_test

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/provider"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/acctest"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/tfcli"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

// TestReleasedStatesOpenWhole holds the provider to each state in testdata,
// which was written from examples/complete at the schema versions that it records.
func TestReleasedStatesOpenWhole(t *testing.T) {
	server, current := provider.NewServer("test"), schemas(t).ResourceSchemas
	opened := map[string]bool{}
	for _, file := range testcloud.Must(filepath.Glob("testdata/state-*.json"))(t) {
		var state struct {
			Resources []struct {
				Type      string
				Instances []struct {
					SchemaVersion int64 `json:"schema_version"`
					Attributes    json.RawMessage
				}
			}
		}
		testcloud.OK(t, json.Unmarshal(testcloud.Must(os.ReadFile(file))(t), &state))
		for _, r := range state.Resources {
			old, kind := r.Instances[0], current[r.Type].ValueType()
			raw := &tfprotov6.RawState{JSON: old.Attributes}
			resp := testcloud.Must(server.UpgradeResourceState(t.Context(), &tfprotov6.UpgradeResourceStateRequest{TypeName: r.Type, Version: old.SchemaVersion, RawState: raw}))(t)
			testcloud.Equal(t, r.Type+": diagnostics", resp.Diagnostics, nil)
			// Unlike the framework, this reading refuses an attribute that the schema has lost.
			if old.SchemaVersion == current[r.Type].Version {
				testcloud.Equal(t, r.Type,
					withBlocks(t, testcloud.Must(resp.UpgradedState.Unmarshal(kind))(t)), withBlocks(t, testcloud.Must(raw.Unmarshal(kind))(t)))
				opened[r.Type] = true
			}
		}
	}
	testcloud.Equal(t, "types with a state at their current version", slices.Sorted(maps.Keys(opened)), slices.Sorted(maps.Keys(current)))
}

// TestReleasedConfigurationsPlanEmpty has the states that are kept whole, each beside its
// configuration. Without a refresh, a plan rests on the state and its private data alone.
func TestReleasedConfigurationsPlanEmpty(t *testing.T) {
	t.Parallel()
	configurations := testcloud.Must(filepath.Glob("testdata/state-*.tf"))(t)
	testcloud.Equal(t, "there are some", len(configurations) > 0, true)
	for _, file := range configurations {
		read := func(name string) string { return string(testcloud.Must(os.ReadFile(name))(t)) }
		w := acctest.NewWorkspace(t, acctest.Provider(testcloud.Mock(t, keystonemock.Options{}).URL)+read(file))
		w.Write("terraform.tfstate", strings.ReplaceAll(read(strings.TrimSuffix(file, ".tf")+".json"), tfcli.HostOf("terraform"), tfcli.HostOf(w.CLI)))
		w.Set(map[string]string{"project_id": "web", "other_project_id": "data", "endpoint_id": "compute-north"})
		w.Must("plan", "-refresh=false", "-detailed-exitcode").Lacks("Warning")
		w.Write("only_new_override.tf", `provider "keystone" { only_new_projects = true }`)
		w.Must("plan", "-refresh=false", "-detailed-exitcode").Lacks("Warning")
	}
}

// withBlocks makes an empty list of each absent list of objects. Terraform has no null for a kind of block that is new.
func withBlocks(t *testing.T, state tftypes.Value) tftypes.Value {
	return testcloud.Must(tftypes.Transform(state, func(_ *tftypes.AttributePath, v tftypes.Value) (tftypes.Value, error) {
		if list, ok := v.Type().(tftypes.List); ok && v.IsNull() && list.ElementType.Is(tftypes.Object{}) {
			return tftypes.NewValue(list, []tftypes.Value{}), nil
		}
		return v, nil
	}))(t)
}
