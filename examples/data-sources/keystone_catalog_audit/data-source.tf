data "keystone_catalog_audit" "cloud" {}

output "findings" {
  value = data.keystone_catalog_audit.cloud.findings[*].message
}
