locals {
  rules = jsonencode([{
    remote = [{ type = "email" }, { type = "groups" }]
    local  = [{ user = { name = "{0}" } }, { groups = "{1}", domain = { id = "default" } }]
  }])
}

resource "keystone_federation_mapping" "college" {
  name = "college"
  rules = provider::keystone::restrict_mapping(local.rules, {
    email  = {} # Any value.
    groups = { values = ["staff", "students"] }
  })
}

check "no_admins" {
  assert {
    condition     = length(provider::keystone::map_assertion(keystone_federation_mapping.college.rules, { email = "a@example.org", groups = ["admins"] }).groups) == 0
    error_message = "The college can make admins."
  }
}
