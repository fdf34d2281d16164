data "keystone_service_provider_group" "overflow" {
  name = "overflow"
}

output "members" {
  value = data.keystone_service_provider_group.overflow.service_provider_ids
}
