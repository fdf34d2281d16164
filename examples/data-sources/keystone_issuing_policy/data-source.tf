data "keystone_issuing_policy" "campus" {
  identity_provider_id = "campus"
}

output "trusted_attributes" {
  value = keys(data.keystone_issuing_policy.campus.attributes)
}
