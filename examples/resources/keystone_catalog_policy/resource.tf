resource "keystone_catalog_policy" "customers" {
  name        = "customers"
  domain_name = "customers"
  exclusive   = true

  rule { # Every project sees everything but the admin interface.
    all_endpoints = true
    hide { interface = "admin" }
  }

  rule { # The north is only for those tagged eu.
    without_tags = ["eu"]
    hide { region_tree = "north" }
  }

  expect { # Whatever the rules become.
    without_tags = ["eu"]
    never { region_tree = "north" }
  }
}
