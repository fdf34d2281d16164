data "keystone_project_service_providers" "web" {
  project_id = var.project_id
}

output "auth_urls" {
  value = data.keystone_project_service_providers.web.service_providers[*].auth_url
}
