package agents

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/agent"
	"github.com/sdpneg/sdpneg/interop/internal/netns"
	"github.com/sdpneg/sdpneg/interop/internal/peer"
)

func TestMain(m *testing.M) { netns.Main(m, netns.Prepare(agent.Build)) }

// A side is one agent of a call.
type side struct {
	*agent.Agent
	frames  [][]byte // what it plays
	record  string
	packets []packet // what tshark saw it send
}

type packet struct {
	timestamp uint32
	payload   []byte
}

// converse makes a call in which each side plays 60 frames of its own, of the sizes
// given in turn. Each must record exactly those of the other.
func converse(t *testing.T, format string, sizes []int, flags ...string) []*side {
	t.Helper()
	peer.Require(t, "ss", "tshark")
	capture := agent.StartCapture(t)
	caller, callee := start(t, "127.0.0.1:5060", noise(1, sizes), flags), start(t, "127.0.0.1:5062", noise(2, sizes), flags)
	sides := []*side{caller, callee}

	caller.Send("call sip:callee@" + callee.Addr)
	for _, s := range sides {
		require.Contains(t, s.Wait("stream "), "sendrecv "+format)
		s.Wait("played")
	}
	agent.Until(t, "the agents to read their last packets", func() bool { return socketsAreEmpty(t) })
	caller.Send("hangup")
	for _, s := range sides {
		totals := s.WaitEnded()
		require.Zero(t, totals.Lost)
		require.Zero(t, totals.Errors)
		s.Quit()
	}
	require.Equal(t, caller.frames, agent.ReadFrames(t, callee.record))
	require.Equal(t, callee.frames, agent.ReadFrames(t, caller.record))

	report := capture.Check()
	require.Empty(t, report.Findings)
	caller.packets, callee.packets = dissect(t, capture.File)
	require.Equal(t, len(caller.packets)+len(callee.packets), report.RTPPackets, "packets that sdpneg check judged")
	return sides
}

func start(t *testing.T, addr string, frames [][]byte, flags []string) *side {
	t.Helper()
	s := &side{frames: frames, record: filepath.Join(t.TempDir(), "record")}
	s.Agent = agent.Start(t, append([]string{"-listen", addr, "-play", agent.WriteFrames(t, frames), "-record", s.record}, flags...)...)
	return s
}

// socketsAreEmpty reports whether the agents have read all that was sent to them.
// Their records cannot tell, as those are whole only when the call has ended.
func socketsAreEmpty(t *testing.T) bool {
	t.Helper()
	for line := range strings.Lines(string(peer.Run(t, "", "ss", "-Haunp"))) {
		if strings.Contains(line, "sipua") && strings.Fields(line)[1] != "0" {
			return false
		}
	}
	return true
}

// dissect returns the RTP packets from the port in the offer, and the others.
func dissect(t *testing.T, file string) (offerer, answerer []packet) {
	t.Helper()
	out := peer.Run(t, "", "tshark", "-n", "-r", file, "-Y", "sdp || rtp", "-T", "fields",
		"-e", "sdp.media.port", "-e", "udp.srcport", "-e", "rtp.timestamp", "-e", "rtp.payload")
	var offered string
	for line := range strings.Lines(string(out)) {
		described, fields, _ := strings.Cut(line, "\t")
		if described != "" {
			offered = cmp.Or(offered, described)
			continue
		}
		var from string
		var p packet
		_, err := fmt.Sscanf(fields, "%s %d %x", &from, &p.timestamp, &p.payload)
		require.NoError(t, err, line)
		if from == offered {
			offerer = append(offerer, p)
		} else {
			answerer = append(answerer, p)
		}
	}
	require.NotEmpty(t, offerer)
	require.NotEmpty(t, answerer)
	return offerer, answerer
}

// noise returns frames that all differ.
func noise(seed byte, sizes []int) [][]byte {
	random := rand.NewChaCha8([32]byte{seed})
	frames := make([][]byte, 60)
	for i := range frames {
		frames[i] = make([]byte, sizes[i%len(sizes)])
		_, _ = random.Read(frames[i])
	}
	return frames
}
