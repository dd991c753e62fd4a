package baresip

import (
	"bytes"
	"testing"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"
)

// baresip offers all its codecs, and our agent has one.
func TestEcho(t *testing.T) {
	for name, spec := range map[string]string{
		"PCMU":    "PCMU",
		"G722":    "G722",
		"G726-32": "G726-32",
		"GSM":     "GSM",
		"opus":    "opus",
		"AMR-WB":  "AMR-WB;octet-align=1",
	} {
		inBothRoles(t, name, func(t *testing.T, caller side) {
			c := dial(t, caller, "", "-codec", spec)
			c.waitStream("sendrecv " + name)
			c.phone.waitToHear(phoneTone)
			c.hangUp()

			// baresip's packetizer is the reference for ours.
			all := c.capture.Datagrams()
			sent, echoed := payloads(t, c.rtpFrom(them, all)), payloads(t, c.rtpFrom(us, all))
			require.NotEmpty(t, echoed)
			require.True(t, bytes.Contains(sent, echoed), "the echo is not an unbroken run of baresip's payloads")
		})
	}
}

func payloads(t *testing.T, packets [][]byte) (all []byte) {
	t.Helper()
	for _, data := range packets {
		var packet rtp.Packet
		require.NoError(t, packet.Unmarshal(data))
		all = append(all, packet.Payload...)
	}
	return all
}

func TestDTMF(t *testing.T) {
	inBothRoles(t, "PCMU", func(t *testing.T, caller side) {
		c := dial(t, caller, "", "-codec", "PCMU", "-codec", "telephone-event")
		c.phone.waitToHear(phoneTone)
		for _, key := range []string{"5", "#"} {
			c.phone.command("sndcode", key)
			require.Equal(t, key, c.agent.Wait("dtmf "))
			require.Equal(t, key, c.phone.wait("CALL_DTMF_START"), "the echo")
			c.phone.wait("CALL_DTMF_END")
		}
		c.agent.Send("dtmf 0*D")
		for _, key := range []string{"0", "*", "D"} {
			require.Equal(t, key, c.phone.wait("CALL_DTMF_START"))
			c.phone.wait("CALL_DTMF_END")
		}
		c.phone.waitToHear(phoneTone)
		c.hangUp()
	})
}

func TestSDES(t *testing.T) {
	for mode, account := range map[string]string{"required": ";mediaenc=srtp-mand", "optional": ";mediaenc=srtp"} {
		inBothRoles(t, mode, func(t *testing.T, caller side) {
			c := dial(t, caller, account, "-codec", "PCMU", "-srtp", mode)
			c.waitStream("AES_CM_128_HMAC_SHA1_80")
			c.phone.waitToHear(phoneTone)
			require.GreaterOrEqual(t, fromPCMU(c.hangUp()).tenths(phoneTone), 4, "what we decrypted")

			const header, audio, tag = 12, 160, 10
			for _, s := range []side{us, them} {
				var wire [][]byte
				for _, packet := range c.rtpFrom(s, c.capture.Datagrams()) {
					require.Len(t, packet, header+audio+tag, "from %s", s)
					wire = append(wire, packet[header:header+audio])
				}
				require.NotEmpty(t, wire)
				require.Zero(t, fromPCMU(wire).tenths(phoneTone), "%s sends the tone in the clear", s)
			}
		})
	}
}
