resource "keystone_federation_mapping" "staff" {
  name = "staff"
  rules = jsonencode([{
    remote = [{ type = "email" }, { type = "role", any_one_of = ["staff"] }]
    local  = [{ user = { name = "{0}" } }, { group = { name = "staff", domain = { id = "default" } } }]
  }])
}
