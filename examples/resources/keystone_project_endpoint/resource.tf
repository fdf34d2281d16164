resource "keystone_project_endpoint" "compute" {
  project_id  = var.project_id
  endpoint_id = var.endpoint_id
}
