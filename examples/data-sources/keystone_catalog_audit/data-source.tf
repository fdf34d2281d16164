data "keystone_catalog_audit" "cloud" {}

# terraform output -raw report > report.md
output "report" {
  value = data.keystone_catalog_audit.cloud.report
}
