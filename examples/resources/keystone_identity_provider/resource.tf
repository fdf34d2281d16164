resource "keystone_identity_provider" "college" {
  name       = "college"
  domain_id  = "default"
  remote_ids = ["https://login.college.example.com/saml"]

  # Deleting or replacing it locks out all who have signed in through it.
  lifecycle {
    prevent_destroy = true
  }
}
