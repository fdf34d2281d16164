# A module that keeps one project in one region. To test it against the mock:
#
#   keystone-mock --fixture ../regional/cloud.yaml    # export the lines that it prints
#   terraform init && terraform test
#
# Run that on the mock alone: terraform test applies to the cloud that OS_* names, and then destroys.

variable "project_id" {
  type = string
}

variable "region_id" {
  type = string
}

resource "keystone_endpoint_group" "region" {
  name    = "${var.project_id} in ${var.region_id}"
  filters = { region_id = var.region_id }
}

resource "keystone_endpoint_group" "identity" {
  name    = "${var.project_id} identity"
  filters = { service_type = "identity" }
}

resource "keystone_project_catalog" "this" {
  project_id         = var.project_id
  endpoint_group_ids = [keystone_endpoint_group.region.id, keystone_endpoint_group.identity.id]
}

data "keystone_project_catalog" "result" {
  project_id = var.project_id
  depends_on = [keystone_project_catalog.this, keystone_endpoint_group.region]
}

output "regions" {
  value = distinct([for e in data.keystone_project_catalog.result.endpoints : e.region_id if e.service_type != "identity"])
}

output "findings" {
  value = data.keystone_project_catalog.result.findings[*].code
}
