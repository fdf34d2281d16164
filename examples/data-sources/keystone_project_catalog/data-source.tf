data "keystone_project_catalog" "web" {
  project_id = var.project_id
}

check "web_catalog" {
  assert {
    condition     = length(data.keystone_project_catalog.web.findings) == 0
    error_message = join("\n", data.keystone_project_catalog.web.findings[*].message)
  }
}

# What would be wrong if the project had just this endpoint?
data "keystone_project_catalog" "what_if" {
  project_id   = var.project_id
  endpoint_ids = [var.endpoint_id]
}

output "what_if_findings" {
  value = data.keystone_project_catalog.what_if.findings[*].code
}
