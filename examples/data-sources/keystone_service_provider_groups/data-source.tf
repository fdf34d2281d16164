data "keystone_service_provider_groups" "web" {
  project_id = var.project_id
}

output "group_names" {
  value = data.keystone_service_provider_groups.web.service_provider_groups[*].name
}
