data "keystone_endpoint_groups" "web" {
  project_id = var.project_id
}

output "group_names" {
  value = data.keystone_endpoint_groups.web.endpoint_groups[*].name
}
