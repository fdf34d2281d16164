# Every resource type together. It needs a server with all three extensions,
# such as keystone-mock, that has a service of type and name "compute",
# the region "north" and the domain "customers".

variable "project_id" {
  type = string
}

variable "other_project_id" {
  type = string
}

variable "endpoint_id" {
  type = string
}

# Endpoint filtering: works on today's Keystone.

# Without an identity endpoint, the project's users cannot use the openstack CLI.
resource "keystone_endpoint_group" "identity" {
  name    = "identity"
  filters = { service_type = "identity" }
}

resource "keystone_endpoint_group" "north" {
  name    = "north"
  filters = { region_id = "north" }
}

resource "keystone_project_endpoint_group" "identity" {
  project_id        = var.project_id
  endpoint_group_id = keystone_endpoint_group.identity.id
}

resource "keystone_project_endpoint_group" "north" {
  project_id        = var.project_id
  endpoint_group_id = keystone_endpoint_group.north.id
  depends_on        = [keystone_project_endpoint_group.identity]
}

resource "keystone_project_endpoint" "extra" {
  project_id  = var.project_id
  endpoint_id = var.endpoint_id
  depends_on  = [keystone_project_endpoint_group.north]
}

resource "keystone_project_catalog" "other" {
  project_id         = var.other_project_id
  endpoint_group_ids = [keystone_endpoint_group.identity.id, keystone_endpoint_group.north.id]
}

resource "keystone_catalog_policy" "rest" {
  name                = "rest"
  domain_name         = "customers"
  exclude_project_ids = [var.project_id, var.other_project_id]

  rule {
    endpoint_group_ids = [keystone_endpoint_group.north.id]
    endpoints { service_type = "identity" }
  }
}

# Federation: works on today's Keystone.

resource "keystone_service_provider" "partner" {
  name     = "partner"
  auth_url = "https://partner.example.com/v3/OS-FEDERATION/identity_providers/home/protocols/saml2/auth"
  sp_url   = "https://partner.example.com/Shibboleth.sso/SAML2/ECP"
}

resource "keystone_identity_provider" "campus" {
  name       = "campus"
  remote_ids = ["https://login.campus.example.com/saml"]
}

resource "keystone_federation_mapping" "campus" {
  name  = "campus"
  rules = jsonencode([{ remote = [{ type = "email" }], local = [{ user = { name = "{0}" } }] }])
}

resource "keystone_federation_protocol" "saml2" {
  identity_provider_id = keystone_identity_provider.campus.id
  name                 = "saml2"
  mapping_id           = keystone_federation_mapping.campus.id
}

# Service provider filtering: needs OS-EP-FILTER 1.2.

resource "keystone_service_provider_group" "partners" {
  name                 = "partners"
  service_provider_ids = [keystone_service_provider.partner.id]
}

resource "keystone_project_service_provider_group" "partners" {
  project_id                = var.project_id
  service_provider_group_id = keystone_service_provider_group.partners.id
}

resource "keystone_project_service_provider" "partner" {
  project_id          = var.other_project_id
  service_provider_id = keystone_service_provider.partner.id
}

# Issuing policies: needs OS-IDP.

resource "keystone_issuing_policy" "campus" {
  identity_provider_id = keystone_identity_provider.campus.id
  attributes           = { email = {}, role = { values = ["staff", "student"] } }
}

# Endpoint templates: needs OS-KSCATALOG.

resource "keystone_endpoint_template" "compute" {
  type       = "compute"
  name       = "compute"
  region     = "north"
  public_url = "https://compute.north.example.com/v2/%tenant_id%"
  version    = { id = "2" }
}

resource "keystone_tenant_endpoint" "compute" {
  tenant_id            = var.project_id
  endpoint_template_id = keystone_endpoint_template.compute.id
}
