# Keeps each project in the region that its tags name. `make demo` applies this to the mock.

provider "keystone" {
  catalog_checks = "strict"
}

# The operators' own project is to see everything.
data "keystone_project" "admin" {
  name = "admin"
}

# Without an identity endpoint, a project's users cannot use the openstack CLI.
resource "keystone_endpoint_group" "identity" {
  name    = "identity"
  filters = { service_type = "identity", interface = "public" }
}

resource "keystone_endpoint_group" "north" {
  name    = "north"
  filters = { region_id = "north", interface = "public" }
}

resource "keystone_endpoint_group" "south" {
  name    = "south"
  filters = { region_id = "south", interface = "public" }
}

resource "keystone_catalog_policy" "regions" {
  exclude_project_ids = [data.keystone_project.admin.id]

  rule { # No selector: every project in scope.
    endpoint_group_ids = [keystone_endpoint_group.identity.id]
  }

  rule {
    tags               = ["eu"]
    endpoint_group_ids = [keystone_endpoint_group.north.id]
  }

  rule {
    tags               = ["africa"]
    endpoint_group_ids = [keystone_endpoint_group.south.id]
  }
}
