resource "keystone_identity_provider" "college" {
  name       = "college"
  domain_id  = "default"
  remote_ids = ["https://login.college.example.com/saml"]
}
