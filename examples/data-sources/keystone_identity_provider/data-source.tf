data "keystone_identity_provider" "campus" {
  name = "campus"
}

output "domain_id" {
  value = data.keystone_identity_provider.campus.domain_id
}
