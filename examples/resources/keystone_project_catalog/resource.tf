data "keystone_project" "web" {
  name = "web"
}

resource "keystone_endpoint_group" "identity" {
  name    = "identity"
  filters = { service_type = "identity" }
}

resource "keystone_project_catalog" "web" {
  project_id         = data.keystone_project.web.id
  endpoint_group_ids = [keystone_endpoint_group.identity.id]
  endpoint_ids       = [var.endpoint_id]
}
