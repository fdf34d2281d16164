package testcloud

import (
	"os/exec"
	"testing"
)

// Build compiles a command of the repository, such as "examples/sign-up", to a file.
func Build(t testing.TB, command, file string) {
	t.Helper()
	Run(t, exec.CommandContext(t.Context(), "go", "build", "-o", file, Root(command)), 0)
}

// Run returns all that a program printed. It ends the test unless the exit status is the wanted one.
func Run(t testing.TB, program *exec.Cmd, want int) string {
	t.Helper()
	output, err := program.CombinedOutput()
	if program.ProcessState.ExitCode() != want {
		t.Fatalf("%s gave %v, and should end with %d:\n%s", program, err, want, output)
	}
	return string(output)
}
