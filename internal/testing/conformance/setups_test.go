package conformance_test

// setUp is a way in which people sign in. In its texts, $NAME is a fact of the test's cloud.
type setUp struct {
	name string
	// env holds NAME=value pairs, of which a later one wins.
	env string
	// files are in the working folder, which is also the home.
	files map[string]string
	// want is the user and the scope; empty if the sign-in must fail.
	want string
	// says is part of our error, if it must fail.
	says string
	// beyondCLI is true if the openstack CLI refuses what we accept.
	beyondCLI bool
	// notForCLI is true if the CLI ignores the setting that is tried.
	notForCLI bool
}

const (
	asAdmin = "OS_AUTH_URL=$URL/v3 OS_USERNAME=admin OS_PASSWORD=secret "
	domains = "OS_USER_DOMAIN_NAME=Default OS_PROJECT_DOMAIN_NAME=Default "
	openrc  = asAdmin + domains + "OS_PROJECT_NAME=admin OS_IDENTITY_API_VERSION=3 "
	asBob   = "OS_AUTH_URL=$URL/v3 OS_USERNAME=bob OS_PASSWORD=0123 "
	// overV3 keeps the CLI from following the links of the version document past the test's front server.
	overV3 = "OS_AUTH_TYPE=v3password "

	adminAuth = "auth_url: '$URL', username: admin, project_name: admin, user_domain_name: Default, project_domain_name: Default"
)

func clouds(entry string) map[string]string {
	return map[string]string{"clouds.yaml": "clouds:\n  other: {auth: {auth_url: '$URL/other'}}\n  test: " + entry + "\n"}
}

var setUps = []setUp{
	{name: "the usual openrc", env: openrc, want: "admin in admin"},
	{name: "domains by ID", env: asAdmin + "OS_PROJECT_NAME=admin OS_USER_DOMAIN_ID=default OS_PROJECT_DOMAIN_ID=default", want: "admin in admin"},
	{name: "domains by ID and name", env: openrc + "OS_USER_DOMAIN_ID=default OS_PROJECT_DOMAIN_ID=default", want: "admin in admin"},
	{name: "no domain", env: asAdmin + "OS_PROJECT_NAME=admin OS_IDENTITY_API_VERSION=3", want: "admin in admin"},
	{name: "a user of another domain", env: asBob + "OS_USER_DOMAIN_NAME=staff OS_PROJECT_NAME=admin OS_PROJECT_DOMAIN_NAME=Default", want: "bob in admin"},
	{name: "default domain", env: asBob + "OS_DEFAULT_DOMAIN=$STAFF OS_PROJECT_NAME=lab OS_IDENTITY_API_VERSION=3", want: "bob in lab"},
	{name: "default domain by name", env: asBob + "OS_DEFAULT_DOMAIN_NAME=staff OS_PROJECT_NAME=lab", want: "bob in lab"},
	{name: "one domain for user and project", env: asBob + "OS_DOMAIN_NAME=staff OS_PROJECT_NAME=lab", want: "bob in lab"},
	{name: "the dashboard's openrc", env: asAdmin + "OS_AUTH_URL=$URL OS_PROJECT_ID=$PROJECT OS_PROJECT_NAME=admin OS_USER_DOMAIN_NAME=Default OS_PROJECT_DOMAIN_ID=default OS_REGION_NAME=RegionOne OS_INTERFACE=public", want: "admin in admin"},
	{name: "tenant names", env: asAdmin + domains + "OS_TENANT_NAME=admin OS_ENDPOINT_TYPE=internalURL", want: "admin in admin"},
	{name: "empty variables", env: openrc + "OS_PROJECT_ID= OS_TOKEN= OS_REGION_NAME= OS_CACERT=", want: "admin in admin"},
	{name: "user by ID and name", env: openrc + "OS_USER_ID=$ADMIN OS_AUTH_URL=$URL/v3/", want: "admin in admin"},
	{name: "system scope", env: asAdmin + domains + "OS_SYSTEM_SCOPE=all", want: "admin in the system"},
	{name: "a project beside system scope", env: openrc + "OS_SYSTEM_SCOPE=all", want: "admin in admin"},
	{name: "domain scope", env: asBob + "OS_USER_DOMAIN_NAME=staff OS_DOMAIN_NAME=staff", want: "bob in domain staff"},
	{name: "the user's default project", env: asBob + "OS_USER_DOMAIN_NAME=staff", want: "bob in lab"},

	{name: "token with a project", env: "OS_AUTH_URL=$URL/v3 OS_AUTH_TYPE=token OS_TOKEN=$TOKEN OS_PROJECT_NAME=admin OS_PROJECT_DOMAIN_NAME=Default", want: "bob in admin"},
	{name: "token over an openrc", env: openrc + "OS_AUTH_TYPE=v3token OS_USER_DOMAIN_NAME= OS_TOKEN=$TOKEN", want: "bob in admin"},
	{name: "unscoped token", env: "OS_AUTH_URL=$URL/v3 OS_AUTH_TYPE=token OS_TOKEN=$TOKEN", want: "bob in lab"},
	{name: "token without its type", env: "OS_AUTH_URL=$URL/v3 OS_TOKEN=$TOKEN OS_PROJECT_ID=$PROJECT", want: "bob in admin", beyondCLI: true},
	{name: "a stale token beside a password", env: openrc + "OS_TOKEN=stale", want: "admin in admin", beyondCLI: true},
	{name: "application credential by ID", env: "OS_AUTH_URL=$URL OS_AUTH_TYPE=v3applicationcredential OS_APPLICATION_CREDENTIAL_ID=$CREDENTIAL OS_APPLICATION_CREDENTIAL_SECRET=hush", want: "admin in admin"},
	{name: "application credential by name", env: "OS_AUTH_URL=$URL/v3 OS_AUTH_TYPE=v3applicationcredential OS_APPLICATION_CREDENTIAL_NAME=ci OS_APPLICATION_CREDENTIAL_SECRET=hush OS_USERNAME=admin OS_USER_DOMAIN_NAME=Default", want: "admin in admin"},

	{name: "clouds.yaml", env: "OS_CLOUD=test", files: clouds("{auth: {" + adminAuth + ", password: secret}, region_name: RegionOne, identity_api_version: 3}"), want: "admin in admin"},
	{name: "password from the environment", env: "OS_CLOUD=test OS_PASSWORD=secret", files: clouds("{auth: {" + adminAuth + "}}"), want: "admin in admin"},
	{name: "the environment's user and the file's project", env: "OS_CLOUD=test OS_USER_ID=$BOB OS_PASSWORD=0123 OS_PROJECT_NAME=lab", files: clouds("{auth: {" + adminAuth + ", password: secret}}"), want: "bob in admin"},
	{name: "regions with values", env: "OS_CLOUD=test OS_REGION_NAME=RegionOne", want: "admin in admin", files: clouds(
		"{auth: {username: admin, password: secret, project_name: admin, domain_name: Default}, regions: [far, {name: RegionOne, values: {auth: {auth_url: '$URL/v3'}}}]}")},
	{name: "the first region, in the URL", env: "OS_CLOUD=test", files: clouds("{auth: {username: admin, password: secret, project_id: '$PROJECT', user_domain_id: default, auth_url: '$URL/{region_name}'}, regions: [v3, far]}"), want: "admin in admin"},
	{name: "settings outside auth", env: "OS_CLOUD=test", files: clouds("{" + adminAuth + ", password: secret}"), want: "admin in admin"},
	{name: "the only cloud, in the home folder", files: map[string]string{".config/openstack/clouds.yml": "clouds: {only: {auth: {" + adminAuth + ", password: secret}}}"}, want: "admin in admin", beyondCLI: true},
	{name: "secure.yaml and a profile", env: "OS_CLOUD=test", want: "admin in admin", files: map[string]string{
		"clouds.yaml":        "clouds: {test: {profile: vendor, auth: {project_name: admin}}}",
		"secure.yaml":        "clouds: {test: {auth: {username: admin, password: secret}}}",
		"clouds-public.yaml": "public-clouds: {vendor: {auth: {auth_url: '$URL', user_domain_id: default, project_domain_id: default}}}",
	}},
	{name: "anchors and a repeated key", env: "OS_CLOUD=test", want: "admin in admin", files: map[string]string{
		"clouds.yaml": "base: &base {" + adminAuth + "}\nclouds:\n  test:\n    auth:\n      <<: *base\n      password: old\n      password: secret\n",
	}},
	{name: "a named JSON file", env: "OS_CLOUD=test OS_CLIENT_CONFIG_FILE=mine.json", want: "admin in admin", files: map[string]string{
		"mine.json": "{\n\t\"clouds\": {\"test\": {\"auth_type\": \"v3applicationcredential\",\n\t\t\"auth\": {\"auth_url\": \"$URL\", \"application_credential_id\": \"$CREDENTIAL\", \"application_credential_secret\": \"hush\"}}}\n}",
	}},

	{name: "a path prefix", env: openrc + overV3 + "OS_AUTH_URL=$PREFIXED/dev1/identity", want: "admin in admin"},
	{name: "a private CA", env: openrc + overV3 + "OS_AUTH_URL=$TLS/v3 OS_CACERT=~/ca.pem", want: "admin in admin"},
	{name: "a missing CA file, over http", env: openrc + "OS_CACERT=absent.pem", want: "admin in admin"},
	{name: "a CA bundle", env: openrc + overV3 + "OS_AUTH_URL=$TLS/v3 REQUESTS_CA_BUNDLE=ca.pem", want: "admin in admin"},
	{name: "no check of the certificate", env: "OS_CLOUD=test " + overV3 + "OS_AUTH_URL=$TLS/v3", files: clouds("{auth: {" + adminAuth + ", password: secret}, verify: no}"), want: "admin in admin"},
	{name: "a client certificate", env: openrc + overV3 + "OS_AUTH_URL=$MUTUAL/v3 OS_CACERT=ca.pem OS_CERT=client.pem OS_KEY=client.key", want: "admin in admin"},
	{name: "a client certificate with its key", env: openrc + overV3 + "OS_AUTH_URL=$MUTUAL/v3 OS_CACERT=ca.pem OS_CERT=both.pem", want: "admin in admin"},
	// Only the proxy is ever asked for this reserved name.
	{name: "a proxy", env: openrc + overV3 + "OS_AUTH_URL=http://keystone.invalid/v3 http_proxy=$PROXY", want: "admin in admin"},

	{name: "a wrong password", env: openrc + "OS_PASSWORD=wrong"},
	{name: "an unknown CA", env: openrc + overV3 + "OS_AUTH_URL=$TLS/v3"},
	{name: "a missing CA file", env: openrc + overV3 + "OS_AUTH_URL=$TLS/v3 OS_CACERT=absent.pem"},
	{name: "no client certificate", env: openrc + overV3 + "OS_AUTH_URL=$MUTUAL/v3 OS_CACERT=ca.pem"},
	{name: "an unknown region", env: "OS_CLOUD=test OS_REGION_NAME=moon", files: clouds("{auth: {" + adminAuth + ", password: secret}, regions: [RegionOne]}")},
}
