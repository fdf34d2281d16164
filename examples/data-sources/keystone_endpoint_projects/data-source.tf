data "keystone_endpoint_projects" "compute" {
  endpoint_id = var.endpoint_id
}

output "project_names" {
  value = data.keystone_endpoint_projects.compute.projects[*].name
}
