locals {
  rules = jsonencode([{
    remote = [{ type = "email" }, { type = "groups" }]
    local  = [{ user = { name = "{0}" } }, { groups = "{1}", domain = { id = "default" } }]
  }])
}

# ["admins", "staff"]
output "groups" {
  value = provider::keystone::map_assertion(local.rules, { email = "a@example.org", groups = "staff;admins" }).groups[*].name
}
