provider "keystone" {}

data "keystone_catalog_audit" "cloud" {}

output "report" {
  value = data.keystone_catalog_audit.cloud.report
}
