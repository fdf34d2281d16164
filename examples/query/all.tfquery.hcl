list "keystone_endpoint_group" "all" {
  provider = keystone
  limit    = 10000 # Terraform's default is 100.
}

list "keystone_project_catalog" "all" {
  provider = keystone
  limit    = 10000
}
