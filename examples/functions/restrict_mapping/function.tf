locals {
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

check "no_admins" {
  assert {
    condition = length(provider::keystone::map_assertion(keystone_federation_mapping.college.rules, {
      OIDC_CLAIM_email = "a@example.org", OIDC_CLAIM_groups = ["admins"]
    }).groups) == 0
    error_message = "The college can make admins."
  }
}
