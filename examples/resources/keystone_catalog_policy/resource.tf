data "keystone_project" "admin" {
  name = "admin"
}

resource "keystone_endpoint_group" "identity" {
  name    = "identity"
  filters = { service_type = "identity" }
}

resource "keystone_endpoint_group" "north" {
  name    = "north"
  filters = { region_id = "north", interface = "public" }
}

resource "keystone_endpoint_group" "south" {
  name    = "south"
  filters = { region_id = "south", interface = "public" }
}

resource "keystone_catalog_policy" "all" {
  exclude_project_ids = [data.keystone_project.admin.id]

  rule { # No selector: every project in scope.
    endpoint_group_ids = [keystone_endpoint_group.identity.id, keystone_endpoint_group.south.id]
  }

  rule {
    tags               = ["eu"]
    endpoint_group_ids = [keystone_endpoint_group.north.id]
  }
}
