# Each change would print its effect as a warning. The expect blocks hold at this level too, and the audit has the findings.
provider "keystone" {
  catalog_checks = "off"
}

variables {
  domain_name = "customers"
  region      = "north"
  tag         = "eu"
}

# A plan passes only if the expect blocks hold. It can assert on the arguments and on document, and not yet on projects.
run "plan" {
  command = plan

  assert {
    condition     = jsondecode(keystone_catalog_policy.this.document).rule[1].hide[0].region_tree == "north"
    error_message = "The second rule should hide the north."
  }
}

run "apply" {
  assert {
    condition     = keystone_catalog_policy.this.projects["customers/analytics"] == "all but north" && keystone_catalog_policy.this.projects["customers/shop"] == "all"
    error_message = "Only the project with the tag should see the north."
  }
  assert {
    condition     = length(output.findings) == 0
    error_message = join("\n", output.findings)
  }
}
