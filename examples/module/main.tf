# A module that keeps a region for the projects with a tag. To test it on cloud.yaml, which keystone-mock --export has written:
#
#   keystone-mock --fixture cloud.yaml    # export the lines that it prints, in a shell with no other OS_* variable
#   terraform init && terraform test
#
# Run that on the mock alone: terraform test applies to the cloud that OS_* or clouds.yaml names, and then destroys.

variable "domain_name" {
  type = string
}

variable "region" {
  type = string
}

variable "tag" {
  type = string
}

resource "keystone_catalog_policy" "this" {
  name        = "${var.region} for ${var.tag} in ${var.domain_name}"
  domain_name = var.domain_name
  exclusive   = true

  rule { all_endpoints = true }
  rule {
    without_tags = [var.tag]
    hide { region_tree = var.region }
  }

  expect {
    without_tags = [var.tag]
    never { region_tree = var.region }
  }
  expect {
    tags = [var.tag]
    sees { region_tree = var.region }
  }
  expect {
    sees { service_type = "identity" }
  }
}

data "keystone_catalog_audit" "result" {
  depends_on = [keystone_catalog_policy.this]
}

output "findings" {
  value = data.keystone_catalog_audit.result.findings[*].message
}
