// Package agent drives examples/sipua in the tests that make calls, and checks
// captures of those calls. It works only inside a namespace:
//
//	func TestMain(m *testing.M) { netns.Main(m, netns.Prepare(agent.Build)) }
package agent

import (
	"context"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/netns"
	"github.com/sdpneg/sdpneg/interop/internal/peer"
)

// Build compiles sipua and sdpneg into dir. It is meant for [netns.Prepare].
func Build(dir string) error {
	ctx := context.Background()
	out, err := peer.Output(ctx, "", "go", "list", "-m", "-f", "{{.Dir}}", "github.com/sdpneg/sdpneg")
	if err != nil {
		return err
	}
	for _, program := range []string{"examples/sipua", "cmd/sdpneg"} {
		// A cold build may take longer than peer.Timeout.
		cmd := exec.CommandContext(ctx, "go", "build", "-buildvcs=false", "-o", dir, ".")
		cmd.Dir = filepath.Join(strings.TrimSpace(string(out)), program)
		if text, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("building %s: %w\n%s", program, err, text)
		}
	}
	return nil
}

func built(t testing.TB, program string) string {
	t.Helper()
	path := filepath.Join(netns.Dir(), program)
	require.FileExists(t, path, "TestMain must call netns.Main(m, netns.Prepare(agent.Build))")
	return path
}

// An Agent is a running sipua. Its commands go to Send, and its events come from Wait.
type Agent struct {
	*Process
	Addr string // where it listens for SIP
}

// Start runs sipua with flags until the test ends, and waits until it listens.
func Start(t testing.TB, flags ...string) *Agent {
	t.Helper()
	p := StartProcess(t, built(t, "sipua"), flags...)
	return &Agent{p, p.Wait("listening ")}
}

// Totals are the counts that an agent prints at the end of a call.
type Totals struct{ Sent, Received, Lost, Errors int }

// WaitEnded waits for the end of the call.
func (a *Agent) WaitEnded() Totals {
	a.t.Helper()
	var n Totals
	_, err := fmt.Sscanf(a.Wait("call ended "), "sent=%d received=%d lost=%d errors=%d", &n.Sent, &n.Received, &n.Lost, &n.Errors)
	require.NoError(a.t, err)
	return n
}

// Quit ends the agent in good order, after which its -record file is whole.
func (a *Agent) Quit() {
	a.t.Helper()
	a.Send("quit")
	require.NoError(a.t, a.WaitExit())
}

// WriteFrames returns a new file for -play.
func WriteFrames(t testing.TB, frames [][]byte) string {
	t.Helper()
	var data []byte
	for _, frame := range frames {
		data = append(binary.BigEndian.AppendUint16(data, uint16(len(frame))), frame...)
	}
	path := filepath.Join(t.TempDir(), "frames")
	require.NoError(t, os.WriteFile(path, data, 0o600))
	return path
}

// ReadFrames returns the whole frames that a -record file has so far.
func ReadFrames(t testing.TB, path string) [][]byte {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	var frames [][]byte
	for len(data) >= 2 {
		end := 2 + int(binary.BigEndian.Uint16(data))
		if end > len(data) {
			break
		}
		frames, data = append(frames, data[2:end]), data[end:]
	}
	return frames
}
