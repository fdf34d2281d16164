//go:build !keystone

package testcloud

// Real is true if the tests talk to real Keystone.
const Real = false
