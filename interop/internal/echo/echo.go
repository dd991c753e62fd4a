// Package echo runs examples/webrtc for the tests that connect to it. It works
// only inside a namespace:
//
//	func TestMain(m *testing.M) { netns.Main(m, netns.Veth(), netns.Prepare(echo.Build)) }
package echo

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/agent"
	"github.com/sdpneg/sdpneg/interop/internal/netns"
	"github.com/sdpneg/sdpneg/interop/internal/peer"
)

// Build compiles the server into dir. It is meant for [netns.Prepare].
func Build(dir string) error {
	ctx := context.Background()
	root, err := peer.Output(ctx, "", "go", "list", "-m", "-f", "{{.Dir}}", "github.com/sdpneg/sdpneg")
	if err != nil {
		return err
	}
	// A cold build may take longer than peer.Timeout.
	cmd := exec.CommandContext(ctx, "go", "build", "-buildvcs=false", "-o", dir, "./webrtc")
	cmd.Dir = filepath.Join(strings.TrimSpace(string(root)), "examples")
	if text, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("building examples/webrtc: %w\n%s", err, text)
	}
	return nil
}

// Start runs the server with flags until the test ends, and returns its URL, which
// has no final slash. It listens on a free port of loopback. Its candidates are
// there too, unless flags has -ice-ip, which a browser needs: see [netns.VethAddress].
func Start(t testing.TB, flags ...string) string {
	t.Helper()
	path := filepath.Join(netns.Dir(), "webrtc")
	require.FileExists(t, path, "TestMain must call netns.Main(m, netns.Prepare(echo.Build))")
	p := agent.StartProcess(t, path, append([]string{"-listen", "127.0.0.1:0"}, flags...)...)
	return strings.TrimSuffix(p.Wait("listening "), "/")
}
