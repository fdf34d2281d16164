resource "keystone_service_provider_group" "partners" {
  name                 = "partners"
  service_provider_ids = [var.service_provider_id]
}
