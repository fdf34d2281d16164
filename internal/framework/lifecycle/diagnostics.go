package lifecycle

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// ExistsError is Create's error for an object that is there already. A plain
// [keystone.ErrConflict] becomes one, if the plan has the key.
type ExistsError struct {
	Key []string
}

func (e ExistsError) Error() string {
	return fmt.Sprintf("It exists already. To manage it with Terraform, import it with the ID %q. "+
		"If Terraform is replacing it with create_before_destroy, the old one is in the way: leave out -replace, or run terraform untaint.", strings.Join(e.Key, "/"))
}

// partialError is the error of a step that did part of its work. After Create
// and Update the model, which must be what the server has, is saved all the
// same; after Delete it is read again.
type partialError struct{ err error }

func (e partialError) Error() string { return e.err.Error() }
func (e partialError) Unwrap() error { return e.err }

// Partial marks an error, if there is one, as that of a step that did part of its work.
func Partial(err error) error {
	if err == nil {
		return nil
	}
	return partialError{err}
}

// Unfinished is [Partial] for the Create of a resource whose replacement tears nothing down.
func Unfinished(err error) error {
	if err == nil {
		return nil
	}
	return partialError{fmt.Errorf("%w\n\nTerraform marks the resource as tainted. Run terraform untaint, and apply again: that only does what is left", err)}
}

func isPartial(err error) bool {
	_, ok := errors.AsType[partialError](err)
	return ok
}

// isGone reports whether the resource's object is missing. The kind of a partial
// error is that of one request among several, and says nothing of the resource.
func isGone(err error) bool { return errors.Is(err, keystone.ErrNotFound) && !isPartial(err) }

// IsRefusal reports whether the server answered 400 Bad Request.
func IsRefusal(err error) bool { return hasStatus(err, http.StatusBadRequest) }

// IsServerError reports whether the server answered 500 Internal Server Error.
func IsServerError(err error) bool { return hasStatus(err, http.StatusInternalServerError) }

// IsForbidden reports whether the server answered 403 Forbidden.
func IsForbidden(err error) bool { return hasStatus(err, http.StatusForbidden) }

func hasStatus(err error, status int) bool {
	failure, ok := errors.AsType[*keystone.Error](err)
	return ok && failure.StatusCode == status
}

func noun(typeName string) string { return strings.ReplaceAll(typeName, "_", " ") }

// Report says what failed, on which object, and what to do next.
func Report(diags *diag.Diagnostics, action, object string, err error) {
	detail := err.Error()
	if next := advice(err); next != "" {
		detail += "\n\n" + next
	}
	diags.AddError("Cannot "+action+" "+object, detail)
}

func advice(err error) string {
	switch _, isRequest := errors.AsType[*keystone.Error](err); {
	case !isRequest:
		return ""
	case errors.Is(err, keystone.ErrUnsupported) && isPartial(err):
		return "Check the provider's endpoint, and any proxy before it."
	case errors.Is(err, keystone.ErrUnsupported):
		return "The state is unchanged. Today's Keystone has only endpoint filtering and federation; " +
			"if this server should have the extension, check the provider's endpoint, and that v2_endpoint is the admin URL of Identity v2.0."
	case errors.Is(err, keystone.ErrNotFound):
		return "Check the IDs, and that the provider points at the right cloud."
	}
	return cloud.Advice(err)
}

// servers says, for the docs, where a type works.
func servers(ext keystone.Extension) string {
	switch ext {
	case keystone.ExtensionEndpointFilter, keystone.ExtensionFederation:
		return "**Servers:** works on today's Keystone."
	case keystone.ExtensionCatalog:
		return "**Servers:** needs " + string(ext) + ", which the Keystone of 2011 had. Today's Keystone lacks it."
	default:
		return "**Servers:** needs " + string(ext) + ", which no Keystone release has."
	}
}

// tellOfFallback ends each step that may have read lists.
func (c Call) tellOfFallback() {
	if c.Provider == nil {
		return
	}
	if cause := c.Cloud.Memberships.NewFallback(); cause != nil {
		c.Diagnostics.AddWarning("A list of projects failed, so the provider asks about each project",
			cause.Error()+"\n\nThe results are the same, but take more requests. If a gateway cuts long requests off, raise its limit.")
	}
}
