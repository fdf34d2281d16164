data "keystone_project_endpoints" "web" {
  project_id = var.project_id
}

output "urls" {
  value = data.keystone_project_endpoints.web.endpoints[*].url
}
