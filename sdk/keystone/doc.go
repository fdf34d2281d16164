// Package keystone is a client for the OpenStack Identity extensions that decide
// what a token carries: OS-EP-FILTER, OS-KSCATALOG and OS-IDP issuing policies,
// with the OS-FEDERATION objects that they refer to.
//
// Get a [Client] from [Connect] or [New]. It is safe for concurrent use and
// caches nothing. Lists are iterators that follow pages, and end with an error
// where they cannot be complete. A failed request is an [*Error].
//
// Passing faults are retried, and a write whose reply is lost still ends right:
// a Create looks for what it made before it tries again, and a repeated PUT or
// DELETE that finds its work done has succeeded.
//
// Today's Keystone has endpoint filtering and federation. The other calls need a
// server with their extension, and elsewhere fail with [ErrUnsupported].
package keystone
