resource "keystone_endpoint_group" "identity" {
  name    = "identity"
  filters = { service_id = var.identity_service_id }
}

resource "keystone_project_catalog" "web" {
  project_id         = var.project_id
  endpoint_group_ids = [keystone_endpoint_group.identity.id]
  endpoint_ids       = [var.endpoint_id]
}
