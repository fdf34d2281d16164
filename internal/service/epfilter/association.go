package epfilter

import (
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/cloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/association"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/ledger"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
)

const doesNotMix = " Do not use it on a project that has a `keystone_project_catalog`, which would remove it. " +
	"If it exists already, the resource takes it over. The plan warns if this one change would lock the project out or open it."

var (
	projectEndpoint = association.Kind{
		Target: "endpoint",
		Description: "Puts one endpoint in a project's catalog. " +
			"An endpoint that the project has only through a group is not such an association." + doesNotMix,
		Extension: keystone.ExtensionEndpointFilter,
		Relation:  func(r *cloud.Memberships) *cloud.Relation { return r.Endpoints },
		Link:      func(id string) ledger.Link { return ledger.Link{ID: id} },
		Gone:      (*cloud.Memberships).ClearDangling,
	}
	projectGroup = association.Kind{
		Target: "endpoint_group",
		Description: "Puts the endpoints that a group matches in a project's catalog." + doesNotMix +
			" A `keystone_catalog_policy` that names the group would remove it too.",
		Extension: keystone.ExtensionEndpointFilter,
		Relation:  func(r *cloud.Memberships) *cloud.Relation { return r.EndpointGroups },
		Link:      func(id string) ledger.Link { return ledger.Link{Group: true, ID: id} },
	}
)
