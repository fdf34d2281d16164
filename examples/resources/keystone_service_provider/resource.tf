resource "keystone_service_provider" "burst" {
  name     = "burst"
  auth_url = "https://burst.example.com/v3/OS-FEDERATION/identity_providers/home/protocols/saml2/auth"
  sp_url   = "https://burst.example.com/Shibboleth.sso/SAML2/ECP"
}
