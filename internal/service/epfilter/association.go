package epfilter

import (
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/framework/association"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/assoc"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/unstable/reads"
)

const doesNotMix = " Do not use it on a project that has a `keystone_project_catalog`, which would remove it. " +
	"If it exists already, the resource takes it over. The plan warns if this one change would lock the project out or open it."

var (
	projectEndpoint = association.Kind{
		Target: "endpoint",
		Description: "Puts one endpoint in a project's catalog. " +
			"An endpoint that the project has only through a group is not such an association." + doesNotMix,
		Extension: keystone.ExtensionEndpointFilter,
		Relation:  func(r *reads.Memberships) *reads.Relation { return r.Endpoints },
		Link:      func(id string) assoc.Link { return assoc.Link{ID: id} },
		Gone:      (*reads.Memberships).ClearDangling,
	}
	projectGroup = association.Kind{
		Target: "endpoint_group",
		Description: "Puts the endpoints that a group matches in a project's catalog." + doesNotMix +
			" A `keystone_catalog_policy` that names the group would remove it too.",
		Extension: keystone.ExtensionEndpointFilter,
		Relation:  func(r *reads.Memberships) *reads.Relation { return r.EndpointGroups },
		Link:      func(id string) assoc.Link { return assoc.Link{Group: true, ID: id} },
	}
)
