resource "keystone_identity_provider" "college" {
  name = "college"

  lifecycle {
    prevent_destroy = true
  }
}

resource "keystone_federation_mapping" "by_email" {
  name  = "by_email"
  rules = jsonencode([{ remote = [{ type = "OIDC_CLAIM_email" }], local = [{ user = { name = "{0}" } }] }])
}

resource "keystone_federation_protocol" "openid" {
  identity_provider_id = keystone_identity_provider.college.id
  name                 = "openid"
  mapping_id           = keystone_federation_mapping.by_email.id
  remote_id_attribute  = "OIDC_CLAIM_iss"

  # Deleting or replacing it locks out all who have signed in through it.
  lifecycle {
    prevent_destroy = true
  }
}
