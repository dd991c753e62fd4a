package agent

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// Ports is a range of UDP ports, with both its ends.
type Ports struct{ First, Last int }

// Port is the range of one port.
func Port(n int) Ports { return Ports{n, n} }

// Has reports whether port is in the range.
func (p Ports) Has(port int) bool { return p.First <= port && port <= p.Last }

// A Capture records UDP on loopback.
type Capture struct {
	File string // in pcapng; whole after Stop

	t       testing.TB
	dumpcap *Process
	marker  *net.UDPConn
	stopped bool
}

// StartCapture returns once packets are being recorded: those from or to the
// given ports, or all if there are none.
func StartCapture(t testing.TB, only ...Ports) *Capture {
	t.Helper()
	marker, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	require.NoError(t, err)
	t.Cleanup(func() { _ = marker.Close() })

	c := &Capture{File: filepath.Join(t.TempDir(), "call.pcapng"), t: t, marker: marker}
	filter := "udp"
	if len(only) > 0 {
		filter = fmt.Sprint("udp port ", c.markerPort())
		for _, p := range only {
			filter += fmt.Sprintf(" or udp portrange %d-%d", p.First, p.Last)
		}
	}
	c.dumpcap = StartProcess(t, "dumpcap", "-q", "-i", "lo", "-f", filter, "-w", "-")
	c.catchUp()
	return c
}

func (c *Capture) markerPort() int {
	return int(netip.MustParseAddrPort(c.marker.LocalAddr().String()).Port())
}

// catchUp sends itself a packet until dumpcap has written it, and so all before it.
func (c *Capture) catchUp() {
	c.t.Helper()
	mark := []byte("mark " + rand.Text())
	Until(c.t, "dumpcap to record a packet", func() bool {
		_, err := c.marker.WriteTo(mark, c.marker.LocalAddr())
		require.NoError(c.t, err)
		require.False(c.t, c.dumpcap.hasExited(), "dumpcap exited")
		return bytes.Contains([]byte(c.dumpcap.stdout.String()), mark)
	})
}

// Stop ends the capture after all that has been sent, and writes File.
func (c *Capture) Stop() {
	c.t.Helper()
	if c.stopped {
		return
	}
	c.catchUp()
	require.NoError(c.t, c.dumpcap.Interrupt())
	require.NoError(c.t, os.WriteFile(c.File, []byte(c.dumpcap.stdout.String()), 0o600))
	c.stopped = true
}

// A Report is what sdpneg check says of a capture.
type Report struct {
	Findings     []Finding
	Failures     []struct{ Message string }
	Calls        int
	Descriptions int
	RTPPackets   int `json:"rtp_packets"`
}

// A Finding is one broken rule.
type Finding struct {
	Rule, Severity, Sender, Message string
	Packet                          int
}

// Check stops the capture and runs sdpneg check on it. The test fails if there
// is no SDP, and for each error that was not sent from the peer's SIP or RTP ports.
func (c *Capture) Check(theirs ...Ports) Report {
	c.t.Helper()
	c.Stop()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(c.t.Context(), built(c.t, "sdpneg"), "check", "--format", "json", c.File)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if cmd.ProcessState.ExitCode() != 1 { // which stands for an error on either side
		require.NoError(c.t, err, "%s%s", out, &stderr)
	}
	var r Report
	require.NoError(c.t, json.Unmarshal(out, &r))
	require.Empty(c.t, r.Failures)
	require.NotZero(c.t, r.Descriptions, "descriptions in the capture")
	for _, f := range r.Findings {
		if f.Severity == "error" && !f.sentFrom(theirs) {
			c.t.Errorf("sdpneg check, on our side: %+v", f)
		} else {
			c.t.Logf("sdpneg check: %+v", f)
		}
	}
	return r
}

func (f Finding) sentFrom(ports []Ports) bool {
	from, err := netip.ParseAddrPort(f.Sender)
	return err == nil && slices.ContainsFunc(ports, func(p Ports) bool { return p.Has(int(from.Port())) })
}
