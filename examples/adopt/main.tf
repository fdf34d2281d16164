locals {
  cloud = jsondecode(file("${path.module}/cloud.json"))
}

resource "keystone_endpoint_group" "all" {
  for_each    = local.cloud.groups
  name        = each.value.name
  description = each.value.description
  filters     = each.value.filters
}

resource "keystone_project_catalog" "all" {
  for_each           = local.cloud.projects
  project_id         = each.key
  endpoint_group_ids = each.value.groups == null ? null : [for key in each.value.groups : keystone_endpoint_group.all[key].id]
  endpoint_ids       = each.value.endpoints
}
