resource "keystone_service_provider_group" "partners" {
  name                 = "partners"
  service_provider_ids = [var.service_provider_id]
}

resource "keystone_project_service_provider_group" "partners" {
  project_id                = var.project_id
  service_provider_group_id = keystone_service_provider_group.partners.id
}
