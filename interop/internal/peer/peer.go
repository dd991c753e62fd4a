// Package peer runs the independent programs that the interoperability tests
// talk to. A test skips when its program is missing, unless SDPNEG_REQUIRE_PEERS=1
// makes that a failure.
package peer

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// Timeout bounds one run of a program. GStreamer can hang on a caps error.
const Timeout = time.Minute

// Missing ends a test that cannot run without what.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("SDPNEG_REQUIRE_PEERS") == "1" {
		t.Fatalf("%s is missing, and SDPNEG_REQUIRE_PEERS=1; see .ci/packages", what)
	} else {
		t.Skipf("%s is missing; see .ci/packages", what)
	}
}

// Require ends the test with [Missing] unless every program is on the PATH.
func Require(t testing.TB, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			Missing(t, program)
		}
	}
}

// Output runs a program in dir and returns its standard output. The program is
// killed when ctx ends, or after [Timeout]. An error holds all that it printed.
func Output(ctx context.Context, dir, program string, args ...string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, Timeout)
	defer cancel()

	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &stdout, &stderr
	cmd.WaitDelay = time.Second // a child may hold the pipes open
	if err := cmd.Run(); err != nil {
		if ctx.Err() != nil {
			err = ctx.Err()
		}
		return nil, fmt.Errorf("%s: %w\n%s%s", cmd, err, &stdout, &stderr)
	}
	return stdout.Bytes(), nil
}

// Run is [Require] and then [Output], and fails the test on an error.
func Run(t testing.TB, dir, program string, args ...string) []byte {
	t.Helper()
	Require(t, program)
	out, err := Output(t.Context(), dir, program, args...)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

// Corpus returns a path under SDPNEG_CORPUS. The corpus is no package that can be
// installed, so without it the test skips even where peers are required.
func Corpus(t testing.TB, path string) string {
	t.Helper()
	root := os.Getenv("SDPNEG_CORPUS")
	if root == "" {
		t.Skip("SDPNEG_CORPUS is not set")
	}
	return filepath.Join(root, path)
}
