data "keystone_endpoint_group" "south" {
  name = "south"
}

output "south_urls" {
  value = data.keystone_endpoint_group.south.endpoints[*].url
}
