# Signs in from the OS_* variables or clouds.yaml, as the openstack CLI does.
provider "keystone" {
  catalog_checks = "strict"
  mapping_checks = "strict"
}
