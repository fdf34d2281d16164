list "keystone_project_catalog" "saved" {
  provider = keystone
  limit    = 100000 # Terraform's default is 100.
}
