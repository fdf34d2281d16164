data "keystone_catalog_audit" "cloud" {}

locals {
  audit     = data.keystone_catalog_audit.cloud
  groups    = { for a in local.audit.project_endpoint_groups : a.project_id => a.endpoint_group_id... }
  endpoints = { for a in local.audit.project_endpoints : a.project_id => a.endpoint_id... }
}

output "cloud" {
  value = {
    groups = { for group in local.audit.endpoint_groups : group.id => group }
    projects = {
      for id in keys(merge(local.groups, local.endpoints)) :
      id => { groups = lookup(local.groups, id, null), endpoints = lookup(local.endpoints, id, null) }
    }
  }
}

output "findings" {
  value = local.audit.findings[*].message
}
