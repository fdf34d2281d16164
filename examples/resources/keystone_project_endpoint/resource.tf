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

# One more endpoint. By itself it would hide all the others from the project.
resource "keystone_project_endpoint" "extra" {
  project_id  = var.project_id
  endpoint_id = var.endpoint_id
  depends_on  = [keystone_project_endpoint_group.north]
}
