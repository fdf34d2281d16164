// Package epfilter holds endpoint groups and the associations of projects with
// them and with endpoints.
package epfilter

import (
	"iter"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/field"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/model"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

func endpoints(list iter.Seq2[keystone.Endpoint, error]) ([]model.Endpoint, error) {
	return field.Results(list, func(e keystone.Endpoint) string { return e.ID }, model.NewEndpoint)
}
