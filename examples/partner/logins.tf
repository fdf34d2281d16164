locals {
  logins = {
    for groups in ["staff;admins", "admins"] : groups => provider::keystone::map_assertion(
      keystone_federation_mapping.college.rules, { OIDC_CLAIM_email = "a@example.org", OIDC_CLAIM_groups = groups }
    )
  }
}

output "groups" {
  value = local.logins["staff;admins"].groups[*].name # ["staff"]

  precondition {
    condition     = !local.logins["admins"].matched
    error_message = "Someone who is in neither trusted group can log in."
  }
}
