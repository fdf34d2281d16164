package acctest

import (
	"context"
	"fmt"
	"sync"
	"testing"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/provider"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/tfcli"
)

var mirror = sync.OnceValues(func() (string, error) {
	cli, err := tfcli.Find()
	if err != nil {
		return "", err
	}
	dir := testcloud.Scratch("mirror")
	return dir, tfcli.BuildProvider(context.Background(), cli, dir)
})

// install gives the workspace the provider's own binary.
func (w *Workspace) install() {
	w.t.Helper()
	if _, benchmark := w.t.(*testing.B); !benchmark {
		w.Env["TF_DISABLE_PLUGIN_TLS"] = "1" // Making the certificates is a quarter of a small plan.
	}
	w.Env["TF_CLI_ARGS_init"] = fmt.Sprintf("-plugin-dir=%q", testcloud.Must(mirror())(w.t)) // So that no init, a script's either, asks a registry.
	w.Must("init")
}

// attach serves the provider from this process, which makes each command three
// times as fast. Every command configures it anew, and so has a session of its own.
func (w *Workspace) attach() {
	w.t.Helper()
	address := tfcli.HostOf(w.CLI) + "/" + tfcli.Source
	ctx, stop := context.WithCancel(context.WithoutCancel(w.t.Context()))
	listening, stopped := make(chan *plugin.ReattachConfig), make(chan error, 1)
	go func() {
		stopped <- tf6server.Serve(address, func() tfprotov6.ProviderServer { return provider.NewServer("test") },
			tf6server.WithDebug(ctx, listening, nil), tf6server.WithGoPluginLogger(hclog.NewNullLogger()))
	}()
	w.t.Cleanup(stop)
	select {
	case err := <-stopped:
		w.t.Fatalf("serving the provider: %v", err)
	case server := <-listening:
		w.Env["TF_REATTACH_PROVIDERS"] = fmt.Sprintf(`{%q: {"Protocol": "grpc", "ProtocolVersion": 6, "Pid": %d, "Test": true, "Addr": {"Network": %q, "String": %q}}}`,
			address, server.Pid, server.Addr.Network(), server.Addr)
	}
}
