resource "keystone_federation_mapping" "staff" {
  name = "staff"
  rules = jsonencode([{
    remote = [{ type = "OIDC_CLAIM_email" }, { type = "OIDC_CLAIM_groups", any_one_of = ["staff"] }]
    local  = [{ user = { name = "{0}" } }, { group = { name = "staff", domain = { id = "default" } } }]
  }])
}
