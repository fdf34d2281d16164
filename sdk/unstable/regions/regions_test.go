package regions_test

import (
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/regions"
)

func TestWhichRegionsAreInATree(t *testing.T) {
	parents := regions.Parents{"north": "europe", "north-1": "North", "rack": "north-1", "a": "b", "b": "a"}
	for regionID, want := range map[string]bool{
		"north": true, "NORTH": true, "north-1": true, "rack": true, "RACK": true, "europe": false, "north-2": false, "a": false, "": false,
	} {
		if got := parents.InTree("north", regionID); got != want {
			t.Errorf("%q is in the tree of the north: %t", regionID, got)
		}
	}
	if !parents.InTree("europe", "rack") {
		t.Error("the tree ends at a parent that is spelled in other letter case")
	}
}
