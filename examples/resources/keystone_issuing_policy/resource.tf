resource "keystone_identity_provider" "college" {
  name = "college"
}

resource "keystone_issuing_policy" "college" {
  identity_provider_id = keystone_identity_provider.college.id
  attributes = {
    email = {} # any value
    role  = { values = ["staff", "student"] }
  }
}
