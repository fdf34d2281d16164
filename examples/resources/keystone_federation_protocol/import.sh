# IDENTITY_PROVIDER_ID/NAME
terraform import keystone_federation_protocol.openid college/openid
