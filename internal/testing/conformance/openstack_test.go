package conformance_test

import (
	"bytes"
	"fmt"
	"os/exec"
	"testing"

	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/testcloud"
	"github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing/tfcli"
)

// openstack runs the openstack CLI in a folder that is also its home.
func openstack(t *testing.T, dir string, env map[string]string, args ...string) (stdout string, err error) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), testcloud.Must(exec.LookPath("openstack"))(t), args...)
	cmd.Dir, cmd.Env = dir, tfcli.Environ(env, "HOME="+dir, "XDG_CONFIG_HOME=", "XDG_CACHE_HOME="+testcloud.Scratch("cache"))
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%w: %s", err, &stderr)
	}
	return string(output), err
}
