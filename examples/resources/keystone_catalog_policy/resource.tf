resource "keystone_catalog_policy" "customers" {
  name        = "customers"
  domain_name = "customers"

  rule { # Every project in scope sees Keystone and the south region.
    endpoints { service_type = "identity" }
    endpoints { region_id = "south" }
  }

  rule { # Those tagged eu see the north too.
    tags = ["eu"]
    endpoints { region_id = "north" }
  }
}
