terraform {
  required_providers {
    keystone = {
      source = "terraformproviderkeystone/keystone"
    }
  }
}
