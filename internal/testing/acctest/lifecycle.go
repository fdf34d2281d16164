package acctest

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/terraform"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Lifecycle is the test that every resource passes. The resource is named "test".
type Lifecycle struct {
	Type string
	// Base is the provider block and what the resource depends on.
	Base string
	// Stages are applied in turn, and the resource is imported after each.
	Stages []Stage
	// Key names the attributes of the import ID.
	Key []string
	// NotImported are attributes that the server does not tell.
	NotImported []string
	// Unique is true if the server refuses a second such object.
	Unique bool

	// Exists asks the server.
	Exists func(Attributes) (bool, error)
	// Drift and Delete, if set, change and delete the object behind Terraform's back.
	Drift, Delete func(Attributes) error
}

// Stage is one configuration of a resource.
type Stage struct {
	Arguments string
	// Replaces is true if getting here replaces the object; otherwise it is updated in place.
	Replaces bool
	Want     Attributes
	// Then, if set, checks the stage's effect on the server.
	Then func()
}

// Run creates, updates, imports, repairs and destroys the resource.
func (l Lifecycle) Run(t *testing.T) {
	t.Helper()
	address := l.Type + ".test"
	var current Attributes
	importID := func() string {
		return strings.Join(field.Map(l.Key, func(name string) string { return current[name] }), "/")
	}
	block := func(name string, stage Stage) string {
		return fmt.Sprintf("resource %q %q {\n%s\n}\n", l.Type, name, stage.Arguments)
	}
	apply := func(stage Stage, action plancheck.ResourceActionType, before func(Attributes) error) resource.TestStep {
		return resource.TestStep{
			PreConfig: func() {
				if before != nil {
					testcloud.OK(t, before(current))
				}
			},
			Config:           l.Base + block("test", stage),
			ConfigPlanChecks: Plans(address, action),
			Check: resource.ComposeTestCheckFunc(Has(address, stage.Want), func(state *terraform.State) error {
				current = state.RootModule().Resources[address].Primary.Attributes
				if stage.Then != nil {
					stage.Then()
				}
				return l.expect(current, true)
			}),
		}
	}

	var steps []resource.TestStep
	for i, stage := range l.Stages {
		action := plancheck.ResourceActionUpdate
		if i == 0 {
			action = plancheck.ResourceActionCreate
		} else if stage.Replaces {
			action = plancheck.ResourceActionDestroyBeforeCreate
		}
		steps = append(steps, apply(stage, action, nil), resource.TestStep{
			ResourceName:            address,
			ImportState:             true,
			ImportStateIdFunc:       func(*terraform.State) (string, error) { return importID(), nil },
			ImportStateVerify:       true,
			ImportStateVerifyIgnore: l.NotImported,
		})
	}

	last := l.Stages[len(l.Stages)-1]
	steps = append(steps, resource.TestStep{
		ResourceName: address, ImportState: true, ImportStateId: "a/b/c/d",
		ExpectError: Error("expected the form " + strings.ToUpper(strings.Join(l.Key, "/"))),
	})
	if l.Unique {
		// The pattern is complete only once the IDs are known.
		hint := Error("import it with the ID")
		steps = append(steps, resource.TestStep{
			PreConfig:   func() { *hint = *Error(fmt.Sprintf("import it with the ID %q", importID())) },
			Config:      l.Base + block("test", last) + block("twin", last),
			ExpectError: hint,
		})
	}
	if l.Drift != nil {
		steps = append(steps, apply(last, plancheck.ResourceActionUpdate, l.Drift))
	}
	if l.Delete != nil {
		steps = append(steps, apply(last, plancheck.ResourceActionCreate, l.Delete))
	}
	run(t, resource.TestCase{Steps: steps, CheckDestroy: func(*terraform.State) error { return l.expect(current, false) }})
}

func (l Lifecycle) expect(object Attributes, want bool) error {
	exists, err := l.Exists(object)
	if err == nil && exists != want {
		return fmt.Errorf("on the server, %s exists: %t, want %t", l.Type, exists, want)
	}
	return err
}

// Found turns the result of a Get into that of [Lifecycle.Exists].
func Found[T any](_ *T, err error) (bool, error) {
	if errors.Is(err, keystone.ErrNotFound) {
		return false, nil
	}
	return err == nil, err
}

// Err drops the result of an update, for [Lifecycle.Drift].
func Err[T any](_ *T, err error) error { return err }
