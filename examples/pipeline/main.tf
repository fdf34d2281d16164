variable "only_new_projects" {
  type    = bool
  default = false
}

provider "keystone" {
  catalog_checks    = "strict"
  only_new_projects = var.only_new_projects
}

resource "keystone_catalog_policy" "customers" {
  name        = "customers"
  domain_name = "customers"
  exclusive   = true # So that the nightly job also shows what is added by hand.

  rule {
    endpoints { service_type = "identity" }
    endpoints { region_id = "south" }
  }

  rule {
    tags = ["eu"]
    endpoints { region_id = "north" }
  }
}
