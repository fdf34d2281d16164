# NAME
terraform import keystone_catalog_policy.customers customers
