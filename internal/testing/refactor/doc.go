// Package refactor tests that an apply is true, and safe on the way, however a
// configuration of policies, project catalogs, single associations and groups changes.
package refactor
