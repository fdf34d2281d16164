# Without an identity endpoint, the project's users cannot use the openstack CLI.
resource "keystone_project_endpoint" "identity" {
  project_id  = var.project_id
  endpoint_id = var.identity_endpoint_id
}

resource "keystone_project_endpoint" "compute" {
  project_id  = var.project_id
  endpoint_id = var.endpoint_id
}
