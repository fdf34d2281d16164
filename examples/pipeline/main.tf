variable "only_new_projects" {
  type    = bool
  default = false
}

variable "max_changed_projects" {
  type    = number
  default = 10
}

provider "keystone" {
  catalog_checks       = "strict"
  only_new_projects    = var.only_new_projects
  max_changed_projects = var.max_changed_projects
}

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

output "document" { # For a portal.
  value = keystone_catalog_policy.customers.document
}
