provider "keystone" {
  mapping_checks = "strict"
}

resource "keystone_identity_provider" "college" {
  name       = "college"
  remote_ids = ["https://login.college.example.org"]
  lifecycle { prevent_destroy = true }
}

locals {
  # By itself this would let the college put its users into any group, the admins' too.
  rules = jsonencode([{
    remote = [{ type = "OIDC_CLAIM_email" }, { type = "OIDC_CLAIM_groups" }]
    local  = [{ user = { name = "{0}" } }, { groups = "{1}", domain = { id = "default" } }]
  }])
}

resource "keystone_federation_mapping" "college" {
  name = "college"
  rules = provider::keystone::restrict_mapping(local.rules, {
    OIDC_CLAIM_email  = {} # Any value.
    OIDC_CLAIM_groups = { values = ["staff", "students"] }
  })
}

resource "keystone_federation_protocol" "openid" {
  identity_provider_id = keystone_identity_provider.college.id
  name                 = "openid"
  mapping_id           = keystone_federation_mapping.college.id
  remote_id_attribute  = "OIDC_CLAIM_iss"
  lifecycle { prevent_destroy = true }
}
