# Keeps each project in one region. `make demo` applies this to the mock.

variable "identity_service_id" {
  description = "From: openstack service show identity -f value -c id"
  type        = string
}

variable "north_project_ids" {
  type = set(string)
}

variable "south_project_ids" {
  type = set(string)
}

# Without an identity endpoint, a project's users cannot use the openstack CLI.
resource "keystone_endpoint_group" "identity" {
  name    = "identity"
  filters = { service_id = var.identity_service_id, interface = "public" }
}

resource "keystone_endpoint_group" "north" {
  name    = "north"
  filters = { region_id = "north", interface = "public" }
}

resource "keystone_endpoint_group" "south" {
  name    = "south"
  filters = { region_id = "south", interface = "public" }
}

resource "keystone_project_catalog" "north" {
  for_each           = var.north_project_ids
  project_id         = each.key
  endpoint_group_ids = [keystone_endpoint_group.identity.id, keystone_endpoint_group.north.id]
}

resource "keystone_project_catalog" "south" {
  for_each           = var.south_project_ids
  project_id         = each.key
  endpoint_group_ids = [keystone_endpoint_group.identity.id, keystone_endpoint_group.south.id]
}
