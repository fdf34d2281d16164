resource "keystone_endpoint_group" "north" {
  name        = "north"
  description = "The endpoints of the northern region"
  filters     = { region_id = "north" }
}
