package sipp

import (
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"text/template"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/agent"
	"github.com/sdpneg/sdpneg/interop/internal/netns"
	"github.com/sdpneg/sdpneg/interop/internal/peer"
)

func TestMain(m *testing.M) { netns.Main(m, netns.Prepare(agent.Build)) }

// Where SIPp listens, and the Call-ID of the calls that it places.
const (
	sipPort = 5080
	rtpPort = 6000
	sipAddr = "127.0.0.1:5080"
	callID  = "scenario"
)

// A call is the agent, which plays frames, and SIPp, which echoes their packets.
type call struct {
	*agent.Agent
	t       *testing.T
	sipp    *agent.Process
	capture *agent.Capture
	frames  [][]byte
	record  string
}

// start runs a scenario against an agent that has the given codecs.
func start(t *testing.T, scenario string, frames [][]byte, codecs ...string) *call {
	t.Helper()
	peer.Require(t, "sipp", "ss", "tshark")
	c := &call{t: t, capture: agent.StartCapture(t), frames: frames, record: filepath.Join(t.TempDir(), "record")}
	flags := []string{"-play", agent.WriteFrames(t, frames), "-record", c.record}
	for _, codec := range codecs {
		flags = append(flags, "-codec", codec)
	}
	c.Agent = agent.Start(t, flags...)

	// Without its default behaviours SIPp passes over a late retransmission.
	c.sipp = agent.StartProcess(t, "sipp", "-sf", expand(t, scenario), "-m", "1", "-nostdin",
		"-i", "127.0.0.1", "-mi", "127.0.0.1", "-ci", "127.0.0.1", "-p", strconv.Itoa(sipPort), "-mp", strconv.Itoa(rtpPort),
		"-rtp_echo", "-cid_str", callID, "-default_behaviors", "none", c.Addr) //nolint:misspell // SIPp spells it so
	agent.Until(t, "SIPp to listen", func() bool {
		return strings.Contains(string(peer.Run(t, "", "ss", "-Hlun")), sipAddr)
	})
	return c
}

// expand writes out a scenario with its steps, and returns the file.
func expand(t *testing.T, scenario string) string {
	t.Helper()
	steps, err := template.ParseFiles(filepath.Join("testdata", scenario), "testdata/steps.tmpl")
	require.NoError(t, err)
	var text strings.Builder
	require.NoError(t, steps.Execute(&text, nil))
	path := filepath.Join(t.TempDir(), scenario)
	require.NoError(t, os.WriteFile(path, []byte(text.String()), 0o600))
	return path
}

// cue lets the scenario pass its "cue" step.
func (c *call) cue() {
	c.t.Helper()
	conn, err := new(net.Dialer).DialContext(c.t.Context(), "udp", sipAddr)
	require.NoError(c.t, err)
	_, err = fmt.Fprintf(conn, "OPTIONS sip:sipp@%s SIP/2.0\r\nVia: SIP/2.0/UDP %s;branch=z9hG4bK-cue\r\n"+
		"From: <sip:test@127.0.0.1>;tag=cue\r\nTo: <sip:sipp@%[1]s>\r\nCall-ID: %[3]s\r\nCSeq: 1 OPTIONS\r\nContent-Length: 0\r\n\r\n",
		sipAddr, conn.LocalAddr(), callID)
	require.NoError(c.t, err)
	require.NoError(c.t, conn.Close())
}

// finish hangs up once every frame is back. Each must have gone to SIPp in a packet
// of its own, with the payload type and timestamp step given. It returns what
// tshark saw, in order: the status of each final response to an INVITE, and "media"
// for each run of packets.
func (c *call) finish(payloadType int, step uint32) []string {
	t := c.t
	t.Helper()
	c.Wait("played")
	agent.Until(t, "the echo of every frame", func() bool { return !queued(t, "sipp") && !queued(t, "sipua") })
	c.Send("hangup")
	require.Equal(t, agent.Totals{Sent: len(c.frames), Received: len(c.frames)}, c.WaitEnded())
	require.NoError(t, c.sipp.WaitExit(), "SIPp's verdict on the scenario")
	c.Quit()
	require.Equal(t, c.frames, agent.ReadFrames(t, c.record))

	report := c.capture.Check() // the scenarios are ours, so neither side may err
	require.Equal(t, 2*len(c.frames), report.RTPPackets, "packets that sdpneg check judged")

	events, packets := dissect(t, c.capture.File)
	require.Len(t, packets, len(c.frames))
	for i, frame := range c.frames {
		require.Equal(t, packet{payloadType, packets[0].timestamp + uint32(i)*step, frame}, packets[i], "packet %d", i)
	}
	return events
}

// queued reports whether a program has yet to read a packet that was sent to it.
func queued(t *testing.T, program string) bool {
	t.Helper()
	for line := range strings.Lines(string(peer.Run(t, "", "ss", "-Haunp"))) {
		if strings.Contains(line, strconv.Quote(program)) && strings.Fields(line)[1] != "0" {
			return true
		}
	}
	return false
}

type packet struct {
	payloadType int
	timestamp   uint32
	payload     []byte
}

// dissect returns the events that finish describes, and the packets sent to SIPp.
func dissect(t *testing.T, file string) (events []string, packets []packet) {
	t.Helper()
	filter := fmt.Sprintf(`(sip.CSeq.method == "INVITE" && sip.Status-Code >= 200 && sip.resend == 0) || (rtp && udp.dstport == %d)`, rtpPort)
	out := peer.Run(t, "", "tshark", "-n", "-r", file, "-d", fmt.Sprintf("udp.port==%d,rtp", rtpPort), "-Y", filter,
		"-T", "fields", "-e", "sip.Status-Code", "-e", "rtp.p_type", "-e", "rtp.timestamp", "-e", "rtp.payload")
	for line := range strings.Lines(string(out)) {
		status, fields, _ := strings.Cut(line, "\t")
		if status != "" {
			events = append(events, status)
			continue
		}
		var p packet
		_, err := fmt.Sscanf(fields, "%d %d %x", &p.payloadType, &p.timestamp, &p.payload)
		require.NoError(t, err, line)
		packets = append(packets, p)
		if len(events) == 0 || events[len(events)-1] != "media" {
			events = append(events, "media")
		}
	}
	return events, packets
}

// noise returns frames that all differ.
func noise(count, size int) [][]byte {
	random := rand.NewChaCha8([32]byte{})
	frames := make([][]byte, count)
	for i := range frames {
		frames[i] = make([]byte, size)
		_, _ = random.Read(frames[i])
	}
	return frames
}
