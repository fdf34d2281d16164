package testcloud

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
)

// Release is the Keystone that [Stock] is, or answers as.
func Release() int {
	if Real && os.Getenv("KEYSTONE_RELEASE") != "27" {
		return 22
	}
	return 27
}

// StoresOddFilters reports whether [Stock] takes filters that are lists, or interfaces that do not exist.
func StoresOddFilters() bool { return !Real || Release() == 22 }

// Production reports whether [Stock] is Keystone with MariaDB, memcached and three workers.
func Production() bool { return Real && os.Getenv("KEYSTONE_SETUP") == "production" }

// bootstrapped prepares one database, which each Keystone then starts from a copy of.
var bootstrapped = sync.OnceValues(func() (string, error) {
	dir := Scratch("keystone")
	if output, err := exec.CommandContext(context.Background(), Root("scripts/keystone"), dir, "0").CombinedOutput(); err != nil {
		return "", fmt.Errorf("preparing Keystone: %w\n%s", err, output)
	}
	return filepath.Join(dir, "db"), nil
})

// startKeystone runs Keystone until the test ends, and returns its URL.
func startKeystone(t testing.TB, dir string, s Settings) string {
	t.Helper()
	OK(t, os.CopyFS(filepath.Join(dir, "db"), os.DirFS(Must(bootstrapped())(t))))
	conf := fmt.Sprintf("[endpoint_filter]\nreturn_all_endpoints_if_no_filter = %t\n", !s.EmptyIfNoFilter)
	// Without a cache, checking the token is four fifths of a request. Benchmarks go without all the same.
	if _, benchmark := t.(*testing.B); !benchmark && !Production() {
		conf += fmt.Sprintf("[cache]\nenabled = true\nbackend = dogpile.cache.memory_pickle\n[catalog]\ncaching = %t\n", s.CacheCatalogs)
	}
	if s.ListLimit > 0 {
		conf += fmt.Sprintf("[DEFAULT]\nlist_limit = %d\n", s.ListLimit)
	}
	OK(t, os.WriteFile(filepath.Join(dir, "extra.conf"), []byte(conf+s.Conf), 0o600))

	// Keystone inherits the open socket, so no other process can take its port.
	listener := Must(net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)}))(t)
	socket := Must(listener.File())(t)
	port := strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)

	var output bytes.Buffer
	ctx, stop := context.WithCancel(context.WithoutCancel(t.Context()))
	server := exec.CommandContext(ctx, Root("scripts/keystone"), dir, port)
	server.Env = append(os.Environ(), "KEYSTONE_BIND=fd://3", "KEYSTONE_STOP_AT_EOF=1")
	Must(server.StdinPipe())(t) // It closes when this process ends, however that comes.
	server.ExtraFiles, server.Stdout, server.Stderr = []*os.File{socket}, &output, &output
	server.Cancel = func() error { return server.Process.Signal(os.Interrupt) }
	server.WaitDelay = 10 * time.Second
	OK(t, errors.Join(server.Start(), socket.Close(), listener.Close()))

	exited := make(chan struct{})
	go func() {
		defer close(exited)
		if err := server.Wait(); ctx.Err() == nil {
			t.Errorf("Keystone stopped by itself: %v\n%s", err, &output)
		}
	}()
	t.Cleanup(func() {
		stop()
		<-exited
		if t.Failed() {
			logCrashes(t, output.String(), filepath.Join(dir, "keystone.log"))
		}
	})
	return "http://127.0.0.1:" + port
}

// logCrashes shows the end of what Keystone has logged as errors, since a reply of 500 never gives its cause.
func logCrashes(t testing.TB, output, logFile string) {
	t.Helper()
	const most = 40
	logged, err := os.ReadFile(logFile)
	if err != nil {
		t.Log(err)
	}
	lines := slices.DeleteFunc(strings.Split(string(logged), "\n"), func(line string) bool { return !isLoggedError(line) })
	lines = append(lines, slices.DeleteFunc(strings.Split(output, "\n"), func(line string) bool { return line == "" || strings.Contains(line, "[INFO]") })...)
	if len(lines) > 0 {
		t.Logf("Keystone's last errors:\n%s", strings.Join(lines[max(0, len(lines)-most):], "\n"))
	}
}

var isLoggedError = regexp.MustCompile(`^\S+ \S+ \d+ (ERROR|CRITICAL) `).MatchString
