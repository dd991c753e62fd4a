package baresip

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/agent"
	"github.com/sdpneg/sdpneg/interop/internal/netns"
)

func TestMain(m *testing.M) { netns.Main(m, netns.Prepare(agent.Build)) }

// A side is one end of a call.
type side string

const (
	us   side = "sipua"
	them side = "baresip"
)

// inBothRoles runs a test once for each side as the caller.
func inBothRoles(t *testing.T, name string, test func(t *testing.T, caller side)) {
	t.Helper()
	for _, caller := range []side{us, them} {
		t.Run(name+"/"+string(caller)+" calls", func(t *testing.T) {
			t.Parallel()
			test(t, caller)
		})
	}
}

// A call is between our agent and a phone, and is captured.
type call struct {
	t       *testing.T
	caller  side
	agent   *agent.Agent
	phone   *phone
	capture *agent.Capture
	record  string
}

// dial returns when both sides have the call up.
func dial(t *testing.T, caller side, accountParams string, flags ...string) *call {
	t.Helper()
	c := &call{t: t, caller: caller, phone: startPhone(t, accountParams), record: filepath.Join(t.TempDir(), "received")}
	c.capture = agent.StartCapture(t, c.phone.ports)
	c.agent = agent.Start(t, append([]string{"-listen", "127.0.0.1:0", "-record", c.record}, flags...)...)
	if caller == us {
		c.agent.Send("call " + c.phone.uri)
	} else {
		c.phone.command("dial", "sip:agent@"+c.agent.Addr)
	}
	c.phone.wait("CALL_ESTABLISHED")
	c.agent.Wait("call up")
	return c
}

// command gives a side one of the commands that both have.
func (c *call) command(s side, name string) {
	c.t.Helper()
	if s == us {
		c.agent.Send(name)
	} else {
		c.phone.command(name, "")
	}
}

// waitStream waits for our agent to report a stream with that text.
func (c *call) waitStream(text string) {
	c.t.Helper()
	for {
		if strings.Contains(c.agent.Wait("stream "), text) {
			return
		}
	}
}

// hangUp has the caller end the call, checks what holds for every call, and
// returns the frames that our agent received.
func (c *call) hangUp() [][]byte {
	c.t.Helper()
	c.command(c.caller, "hangup")
	totals := c.agent.WaitEnded()
	c.phone.wait("CALL_CLOSED")
	c.agent.Quit()
	require.Zero(c.t, totals.Errors, "%+v", totals)
	require.Zero(c.t, totals.Lost, "%+v", totals)

	report := c.capture.Check(c.phone.ports)
	require.Equal(c.t, 1, report.Calls)
	require.NotZero(c.t, report.RTPPackets)

	frames := agent.ReadFrames(c.t, c.record)
	require.NotEmpty(c.t, frames)
	return frames
}

// rtpFrom picks the RTP that one side sent.
func (c *call) rtpFrom(s side, all []agent.Datagram) (packets [][]byte) {
	for _, d := range all {
		if d.IsRTP() && c.phone.ports.Has(d.From) == (s == them) {
			packets = append(packets, d.Data)
		}
	}
	return packets
}
