package keystone

// Links say where the server keeps an object. A server behind a proxy often
// misstates its own address, so the SDK never follows them.
type Links struct {
	Self string `json:"self"`
}
