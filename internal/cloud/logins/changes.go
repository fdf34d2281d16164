package logins

import "sync"

// Changes is what the resources of federation know of each other in one run. Its zero value is empty.
type Changes struct {
	mu                 sync.Mutex
	newProviders       map[string]bool
	remoteIDAttributes map[[2]string]string
	schemaVersions     map[string]string
}

func put[K comparable, V any](c *Changes, into *map[K]V, key K, value V) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if *into == nil {
		*into = map[K]V{}
	}
	(*into)[key] = value
}

func get[K comparable, V any](c *Changes, from *map[K]V, key K) V {
	c.mu.Lock()
	defer c.mu.Unlock()
	return (*from)[key]
}

// NewProvider notes an identity provider that this plan makes, or makes again.
func (c *Changes) NewProvider(id string) { put(c, &c.newProviders, id, true) }

// IsNewProvider reports whether [Changes.NewProvider] has noted one.
func (c *Changes) IsNewProvider(id string) bool { return get(c, &c.newProviders, id) }

// DeleteProtocol notes the setting that a protocol keeps if this apply makes it again.
func (c *Changes) DeleteProtocol(providerID, id, remoteIDAttribute string) {
	put(c, &c.remoteIDAttributes, [2]string{providerID, id}, remoteIDAttribute)
}

// FormerRemoteIDAttribute returns that of a deleted protocol, or "".
func (c *Changes) FormerRemoteIDAttribute(providerID, id string) string {
	return get(c, &c.remoteIDAttributes, [2]string{providerID, id})
}

// ReplaceMapping notes the version of a mapping that this apply replaces, under the name of its successor.
func (c *Changes) ReplaceMapping(successor, schemaVersion string) {
	put(c, &c.schemaVersions, successor, schemaVersion)
}

// FormerSchemaVersion returns that of the mapping which a new one replaces, or "".
func (c *Changes) FormerSchemaVersion(name string) string { return get(c, &c.schemaVersions, name) }
