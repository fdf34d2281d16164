resource "keystone_endpoint_template" "preview" {
  type       = "compute"
  name       = "compute"
  public_url = "https://preview.example.com/v2/%tenant_id%"
}

resource "keystone_tenant_endpoint" "preview" {
  tenant_id            = var.project_id
  endpoint_template_id = keystone_endpoint_template.preview.id
}
