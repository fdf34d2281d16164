package cloud

import (
	"context"
	"errors"
	"net/http"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

// Advice says what to do about a failure that would meet any request alike, or else is empty.
func Advice(err error) string {
	failure, ok := errors.AsType[*keystone.Error](err)
	switch {
	case !ok || errors.Is(err, context.Canceled):
		return ""
	case failure.StatusCode == http.StatusUnauthorized && errors.Is(failure, keystone.ErrForbidden):
		return `The guide "Signing in" lists the access rules that a plan and an apply need.`
	case failure.StatusCode == http.StatusInternalServerError && failure.Unwrap() != nil: // The error names a cause in the request.
		return ""
	case failure.StatusCode == http.StatusUnauthorized:
		return "Keystone no longer accepts the provider's token. Sign in again: if the token came from OS_TOKEN or the argument token, give a new one."
	case failure.StatusCode == 0 || failure.StatusCode == http.StatusTooManyRequests || failure.StatusCode >= http.StatusInternalServerError:
		return "Try again once the server has recovered. max_retries and request_timeout set how long the provider waits."
	}
	return ""
}
