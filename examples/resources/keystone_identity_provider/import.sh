# NAME
terraform import keystone_identity_provider.college college
