//go:build keystone && linux

package scale_test

import (
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
)

// providerCost runs the CLI, and samples its children in /proc. It returns their
// CPU seconds in all, and the highest peak of resident memory.
func providerCost(b *testing.B, cli *exec.Cmd) (seconds, megabytes float64) {
	testcloud.OK(b, cli.Start())
	done := make(chan error)
	go func() { done <- cli.Wait() }()

	const ticksPerSecond = 100
	ticks := map[string]float64{}
	for {
		select {
		case err := <-done:
			testcloud.OK(b, err)
			for _, used := range ticks {
				seconds += used / ticksPerSecond
			}
			if seconds == 0 {
				b.Fatal("found no provider process")
			}
			return seconds, megabytes
		case <-time.After(20 * time.Millisecond):
		}
		for _, pid := range childrenOf(cli.Process.Pid) {
			// After the name, which ends in a bracket, these are the user and the system time.
			ticks[pid] = max(ticks[pid], procField(pid+"/stat", ")", 11)+procField(pid+"/stat", ")", 12))
			megabytes = max(megabytes, procField(pid+"/status", "VmHWM:", 0)*1024/1e6)
		}
	}
}

func childrenOf(pid int) (children []string) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		// A child is younger than its parent, unless the IDs have wrapped round.
		if id, _ := strconv.Atoi(entry.Name()); id > pid && procField(entry.Name()+"/stat", ")", 1) == float64(pid) {
			children = append(children, entry.Name())
		}
	}
	return children
}

// procField returns the nth number after a marker, or zero if the process has ended.
func procField(file, marker string, n int) float64 {
	text, _ := os.ReadFile("/proc/" + file)
	_, rest, _ := strings.Cut(string(text), marker)
	if fields := strings.Fields(rest); n < len(fields) {
		value, _ := strconv.ParseFloat(fields[n], 64)
		return value
	}
	return 0
}
