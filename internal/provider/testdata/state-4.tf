# The configuration of state-4.json, as released in commit 8ba8a60. Never edit it.

resource "keystone_catalog_policy" "customers" {
  name        = "customers"
  domain_name = "customers"
  exclusive   = true

  rule {
    all_endpoints = true
    hide { interface = "admin" }
  }

  rule {
    without_tags = ["eu"]
    hide { region_id = "north" }
    hide { service_type = "dns" }
  }
}
