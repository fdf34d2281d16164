resource "keystone_project_service_provider" "partner" {
  project_id          = var.project_id
  service_provider_id = var.service_provider_id
}
