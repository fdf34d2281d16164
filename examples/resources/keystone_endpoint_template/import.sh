# ID
terraform import keystone_endpoint_template.compute 12
