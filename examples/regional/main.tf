# Keeps each customer's project in one region. `make demo` applies this to the mock.

provider "keystone" {
  catalog_checks = "strict"
}

resource "keystone_catalog_policy" "customers" {
  name         = "customers"
  domain_name  = "customers"
  inherit_tags = true

  # Without an identity endpoint, a project's users cannot use the openstack CLI.
  rule {
    endpoints { service_type = "identity" }
  }

  rule {
    tags = ["eu"]
    endpoints { region_id = "north" }
  }

  rule {
    without_tags = ["eu"]
    endpoints { region_id = "south" }
  }
}
