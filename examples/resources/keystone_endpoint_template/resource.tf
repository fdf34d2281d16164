resource "keystone_endpoint_template" "compute" {
  type       = "compute"
  name       = "compute"
  region     = "north"
  public_url = "https://compute.north.example.com/v2/%tenant_id%"
  global     = true
  version    = { id = "2", list = "https://compute.north.example.com" }
}
