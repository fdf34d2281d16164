// Package scale holds the tests that count the requests of large plans, and the
// benchmarks that time them.
package scale
