// Command keystone-mock serves a Keystone for tests, and prints the OS_*
// variables that sign in to it.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"os"
	"os/signal"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/export"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystone"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/keystonemock"
)

const usage = `Usage: keystone-mock [flags]

Serves an in-memory OpenStack Keystone until it is interrupted. It prints the
OS_* variables to export, and logs each request to standard error.

With --export it serves nothing. It signs in to a real cloud by the OS_*
variables or clouds.yaml, and prints a copy of its catalogs for --fixture.

`

var errUsage = errors.New("see keystone-mock --help")

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "keystone-mock:", err)
		if errors.Is(err, errUsage) {
			os.Exit(2)
		}
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	var opts keystonemock.Options
	flags := flag.NewFlagSet("keystone-mock", flag.ContinueOnError)
	listen := flags.String("listen", "127.0.0.1:5000", "`address` to listen on; without a host, loopback; port 0 takes a free one")
	fixture := flags.String("fixture", "", "YAML or JSON `file` of objects to start with")
	exports := flags.Bool("export", false, "print a fixture of the cloud that OS_* or clouds.yaml names; it only reads")
	quiet := flags.Bool("quiet", false, "do not log requests")
	flags.StringVar((*string)(&opts.Dialect), "dialect", "keystone", "answer as the real servers do (keystone) or as the API documents say (spec)")
	flags.DurationVar(&opts.Latency, "latency", 0, "delay every reply, as in 20ms")
	flags.BoolVar(&opts.Stock, "stock", false, "serve only what today's Keystone has")
	flags.BoolVar(&opts.V2Only, "v2-only", false, "serve only Identity v2.0, with the faults of the Keystone of 2011")

	flags.SetOutput(io.Discard)
	switch err := flags.Parse(args); {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(stdout, usage)
		flags.SetOutput(stdout)
		flags.PrintDefaults()
		return nil
	case err != nil:
		return fmt.Errorf("%w; %w", err, errUsage)
	case flags.NArg() > 0:
		return fmt.Errorf("unexpected argument %q; %w", flags.Arg(0), errUsage)
	case *exports && flags.NFlag() > 1:
		return fmt.Errorf("--export takes no other flag; %w", errUsage)
	case *exports:
		return exportCloud(ctx, stdout, stderr)
	}

	if *fixture != "" {
		var err error
		if opts.Fixture, err = os.ReadFile(*fixture); err != nil {
			return err
		}
		if !bytes.ContainsAny(opts.Fixture, ":{#") { // A byte-order mark or blank lines may be all that it has.
			return fmt.Errorf("the fixture %s is empty, or has no field; an export that fails leaves such a file", *fixture)
		}
	}
	if !*quiet {
		opts.Logger = slog.New(slog.NewTextHandler(stderr, nil))
	}
	mock, err := keystonemock.New(opts)
	if err != nil {
		return err
	}
	return serve(ctx, mock, *listen, stdout)
}

func exportCloud(ctx context.Context, stdout, stderr io.Writer) error {
	client, err := keystone.Connect(ctx, keystone.Config{UserAgent: "keystone-mock"})
	if err != nil {
		return err
	}
	fixture, err := export.Cloud(ctx, client, stderr)
	if err == nil {
		_, err = stdout.Write(fixture)
	}
	return err
}

var isShellWord = regexp.MustCompile(`^[\w@%+=:,./\[\]-]+$`).MatchString

// forShell quotes a value that a fixture may have chosen.
func forShell(value string) string {
	if isShellWord(value) {
		return value
	}
	return "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
}

func serve(ctx context.Context, mock *keystonemock.Mock, address string, stdout io.Writer) error {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return fmt.Errorf("--listen takes HOST:PORT or :PORT: %w", err)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort(host, port))
	if err != nil {
		return err
	}
	bound := listener.Addr().(*net.TCPAddr)
	if bound.IP.IsUnspecified() {
		host = "127.0.0.1"
	}
	env := mock.Env("http://" + net.JoinHostPort(host, strconv.Itoa(bound.Port)))
	var exports strings.Builder
	for _, name := range slices.Sorted(maps.Keys(env)) {
		fmt.Fprintf(&exports, "export %s=%s\n", name, forShell(env[name]))
	}
	fmt.Fprint(stdout, exports.String()) // In one write, so that a script which waits for the lines never reads a part.

	server := &http.Server{Handler: mock, ReadHeaderTimeout: time.Minute}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	// Requests under way get a moment to finish.
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
	defer cancel()
	if server.Shutdown(grace) != nil {
		return server.Close()
	}
	return nil
}
