variable "project" {
  description = "The project's name, in the policy's domain."
  type        = string
}

locals {
  document = file("../policy/policy.json") # The last ./apply has written it.
}

provider "keystone" {}

data "keystone_project_catalog" "ticket" {
  project_name = var.project
  domain_name  = try(jsondecode(local.document).domain_name, null)
  policy       = local.document
}

output "missing" {
  value = [for e in data.keystone_project_catalog.ticket.absent : "${e.service_type} (${e.interface}, ${coalesce(e.region_id, "no region")}): ${e.reason}"]
}
