package acctest

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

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
	const created, updated, replaced = " will be created", " will be updated in-place", " must be replaced"
	address, w := l.Type+".test", NewWorkspace(t, "")
	block := func(name string, stage Stage) string {
		return fmt.Sprintf("resource %q %q {\n%s\n}\n", l.Type, name, stage.Arguments)
	}
	var current Attributes
	importID := func() string {
		return strings.Join(field.Map(l.Key, func(name string) string { return current[name] }), "/")
	}
	apply := func(stage Stage, action string) {
		t.Helper()
		w.Configure(l.Base + block("test", stage))
		w.Apply().Has(address + action)
		w.Holds(address, stage.Want)
		if current = w.Attributes(address); stage.Then != nil {
			stage.Then()
		}
		testcloud.Equal(t, "on the server", testcloud.Must(l.Exists(current))(t), true)
		w.Must("plan", "-detailed-exitcode", "-refresh=false")
		w.Must("plan", "-detailed-exitcode")
	}

	for i, stage := range l.Stages {
		action := updated
		if i == 0 {
			action = created
		} else if stage.Replaces {
			action = replaced
		}
		apply(stage, action)
		file := fmt.Sprint("imported-", i)
		w.Must("import", "-state="+file, address, importID())
		testcloud.Equal(t, "the import", l.imported(w.attributesIn(file, address)), l.imported(current))
	}

	last := l.Stages[len(l.Stages)-1]
	w.Fail("import", "-state=refused", address, "a/b/c/d").Has("expected the form " + strings.ToUpper(strings.Join(l.Key, "/")))
	if l.Unique {
		w.Configure(l.Base + block("test", last) + block("twin", last))
		w.Fail("apply", "-auto-approve").Has(fmt.Sprintf("import it with the ID %q", importID()))
	}
	if l.Drift != nil {
		testcloud.OK(t, l.Drift(current))
		apply(last, updated)
	}
	if l.Delete != nil {
		testcloud.OK(t, l.Delete(current))
		apply(last, created)
	}
	w.Destroy()
	testcloud.Equal(t, "on the server after destroy", testcloud.Must(l.Exists(current))(t), false)
}

// imported leaves what an import can know. It cannot tell an empty list from none.
func (l Lifecycle) imported(all Attributes) Attributes {
	known := maps.Clone(all)
	maps.DeleteFunc(known, func(name, value string) bool {
		return slices.Contains(l.NotImported, name) || (strings.HasSuffix(name, ".#") && value == "0")
	})
	return known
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
