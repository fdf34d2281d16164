// Package sdkpolicy holds the tests of sdk/policy that need a server, the mock or real Keystone. They use no Terraform.
package sdkpolicy
