data "keystone_tenant_endpoints" "web" {
  tenant_id = var.project_id
}

output "urls" {
  value = data.keystone_tenant_endpoints.web.endpoints[*].public_url
}
