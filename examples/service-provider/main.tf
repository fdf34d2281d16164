# For the service provider's cloud, where the home cloud is an identity provider.

locals {
  visitors = jsonencode([{
    remote = [
      { type = "openstack_user" }, { type = "openstack_user_domain" },
      { type = "openstack_project" }, { type = "openstack_project_domain" },
    ]
    local = [{ user = { name = "{0}@{1}" } }, { group = { name = "visitors", domain = { id = "default" } } }]
  }])
}

resource "keystone_federation_mapping" "home" {
  name = "home"
  rules = provider::keystone::restrict_mapping(local.visitors, {
    openstack_user           = {}
    openstack_user_domain    = {}
    openstack_project        = { values = ["shop", "web"] }
    openstack_project_domain = { values = ["customers"] }
  })
}

check "only_those_projects" {
  assert {
    condition = !provider::keystone::map_assertion(keystone_federation_mapping.home.rules, {
      openstack_user = "ann", openstack_user_domain = "people", openstack_project = "blog", openstack_project_domain = "customers"
    }).matched
    error_message = "The project blog can reach this cloud."
  }
}
