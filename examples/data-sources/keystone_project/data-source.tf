data "keystone_project" "web" {
  name        = "web"
  domain_name = "Default"
}

output "web_id" {
  value = data.keystone_project.web.id
}
