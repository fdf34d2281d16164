data "keystone_service_provider" "partner" {
  name = "partner"
}

output "auth_url" {
  value = data.keystone_service_provider.partner.auth_url
}
