// Package conformance holds the tests that judge the SDK and the mock by real
// Keystone and by the openstack CLI. Those that can also run on the mock do.
package conformance
