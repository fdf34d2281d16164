import {
  for_each = local.cloud.groups
  to       = keystone_endpoint_group.all[each.key]
  id       = each.key
}

import {
  for_each = local.cloud.projects
  to       = keystone_project_catalog.all[each.key]
  id       = each.key
}
