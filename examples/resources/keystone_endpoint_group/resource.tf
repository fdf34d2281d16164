resource "keystone_endpoint_group" "north" {
  name        = "north"
  description = "The public endpoints of the northern region"
  filters     = { region_id = "north", interface = "public" }
}
