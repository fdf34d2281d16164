resource "keystone_endpoint_group" "public" {
  name    = "public"
  filters = { interface = "public" }
}

resource "keystone_project_endpoint_group" "public" {
  project_id        = var.project_id
  endpoint_group_id = keystone_endpoint_group.public.id
}
