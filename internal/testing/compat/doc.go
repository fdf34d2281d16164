// Package compat holds the provider's schema to the last release's. Its
// testdata also has the SDK's released APIs, for scripts/sdk-api.
package compat
