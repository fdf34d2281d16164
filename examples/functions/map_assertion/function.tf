locals {
  rules = jsonencode([{
    remote = [{ type = "OIDC_CLAIM_email" }, { type = "OIDC_CLAIM_groups" }]
    local  = [{ user = { name = "{0}" } }, { groups = "{1}", domain = { id = "default" } }]
  }])
}

# ["admins", "staff"]
output "groups" {
  value = provider::keystone::map_assertion(local.rules, {
    OIDC_CLAIM_email = "a@example.org", OIDC_CLAIM_groups = "staff;admins"
  }).groups[*].name
}
