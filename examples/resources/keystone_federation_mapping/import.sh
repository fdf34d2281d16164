# NAME
terraform import keystone_federation_mapping.staff staff
