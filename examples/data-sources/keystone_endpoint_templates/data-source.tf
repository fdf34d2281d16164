data "keystone_endpoint_templates" "all" {}

output "global_types" {
  value = [for t in data.keystone_endpoint_templates.all.endpoint_templates : t.type if t.global]
}
