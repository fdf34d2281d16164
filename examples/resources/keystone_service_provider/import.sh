# NAME
terraform import keystone_service_provider.burst burst
