// Package reads tests sdk/unstable/reads through a proxy that counts requests, which the SDK may not import.
package reads
