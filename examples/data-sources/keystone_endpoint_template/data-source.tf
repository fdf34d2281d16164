data "keystone_endpoint_template" "first" {
  id = "1"
}

output "public_url" {
  value = data.keystone_endpoint_template.first.public_url
}
