data "keystone_service_provider_projects" "partner" {
  service_provider_id = var.service_provider_id
}

output "project_names" {
  value = data.keystone_service_provider_projects.partner.projects[*].name
}
