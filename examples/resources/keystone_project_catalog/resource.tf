data "keystone_project" "web" {
  name = "web"
}

# Without an identity endpoint, the project's users cannot use the openstack CLI.
resource "keystone_endpoint_group" "identity" {
  name    = "identity"
  filters = { service_type = "identity" }
}

resource "keystone_endpoint_group" "north" {
  name    = "north"
  filters = { region_id = "north" }
}

resource "keystone_project_catalog" "web" {
  project_id         = data.keystone_project.web.id
  endpoint_group_ids = [keystone_endpoint_group.identity.id, keystone_endpoint_group.north.id]
  endpoint_ids       = [var.endpoint_id]
}
