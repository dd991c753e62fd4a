package baresip

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/agent"
)

// Our agent plays a tone, since an echo would stop without heeding the hold.
func TestHold(t *testing.T) {
	for mode, account := range map[string]string{"off": "", "required": ";mediaenc=srtp-mand"} {
		inBothRoles(t, "SRTP "+mode, func(t *testing.T, caller side) {
			c := dial(t, caller, account, "-codec", "PCMU", "-codec", "telephone-event", "-srtp", mode,
				"-play", agent.WriteFrames(t, milliwatt(10000)))
			c.waitStream("sendrecv")
			c.phone.waitToHear(1000)

			c.hold(us, them, "sendonly")
			c.resume(us)
			c.hold(them, us, "recvonly")
			c.resume(them)
			c.hangUp()
		})
	}
}

// hold checks that our stream takes the direction, and that the held side falls silent.
func (c *call) hold(holder, held side, direction string) {
	c.t.Helper()
	start := c.reinvite(holder, "hold")
	c.waitStream(direction)
	time.Sleep(500 * time.Millisecond) // silence has no event; this is 25 packet times
	late := c.rtpFrom(held, c.capture.Datagrams()[start:])
	require.LessOrEqual(c.t, len(late), 1, "%s sends on hold", held) // one may be on its way out
}

// resume checks that media flows both ways again. After a hold baresip no longer
// saves what it decodes, so a key shows that it accepts and decrypts our stream.
func (c *call) resume(holder side) {
	c.t.Helper()
	start := c.reinvite(holder, "resume")
	c.waitStream("sendrecv")
	before := len(agent.ReadFrames(c.t, c.record))
	agent.Until(c.t, "our agent to receive the tone", func() bool {
		return fromPCMU(agent.ReadFrames(c.t, c.record)[before:]).tenths(phoneTone) >= 5
	})
	agent.Until(c.t, "our agent to send audio", func() bool { return len(c.rtpFrom(us, c.capture.Datagrams()[start:])) >= 25 })
	c.agent.Send("dtmf 7")
	require.Equal(c.t, "7", c.phone.wait("CALL_DTMF_START"))
	c.phone.wait("CALL_DTMF_END")
}

// reinvite gives a command, waits for the ACK that ends its exchange, and returns its place in the capture.
func (c *call) reinvite(s side, command string) (at int) {
	c.t.Helper()
	before := len(c.capture.Datagrams())
	c.command(s, command)
	agent.Until(c.t, "the ACK of "+command, func() bool {
		at = slices.IndexFunc(c.capture.Datagrams()[before:], func(d agent.Datagram) bool { return bytes.HasPrefix(d.Data, []byte("ACK ")) })
		return at >= 0
	})
	return before + at
}
