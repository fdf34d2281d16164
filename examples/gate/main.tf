data "keystone_catalog_audit" "cloud" {}

output "report" {
  value = data.keystone_catalog_audit.cloud.report

  precondition { # Leave this out to get the report whatever it says.
    condition     = length(data.keystone_catalog_audit.cloud.findings) == 0
    error_message = join("\n", data.keystone_catalog_audit.cloud.findings[*].message)
  }
}
