package payload_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

func av1Payloads(t *testing.T, unit string) (payloads []string) {
	flow := videoFlow("AV1/90000")
	packets := sendAll(t, newTx(t, flow), payload.Frame{Data: []byte(unit)})
	require.Equal(t, "P", outline(receiveAll(t, newRx(t, flow), packets...), []byte(unit)))
	for _, p := range packets {
		payloads = append(payloads, string(p.Payload))
	}
	return payloads
}

// AV1 RTP §5: the OBUs of a packet have one temporal_id and spatial_id.
func TestAV1LayersDoNotShareAPacket(t *testing.T) {
	require.Equal(t, []string{"\x10\x34\x00\x30", "\x10\x34\x08\x31", "\x10\x34\x10\x32"},
		av1Payloads(t, "\x12\x00"+"\x36\x00\x01\x30"+"\x36\x08\x01\x31"+"\x36\x10\x01\x32"))
}

// AV1 RTP §4.4: N is set in the first packet of a coded video sequence, and in no other.
func TestAV1MarksOnlyANewSequence(t *testing.T) {
	const sequence, still, key, inter, metadata = "\x0a\x01\x00", "\x0a\x01\x18", "\x32\x01\x10", "\x32\x01\x30", "\x2a\x01\x01"
	for unit, want := range map[string][]bool{
		sequence + key:            {true},
		still + inter:             {true}, // a reduced header has no frame type
		sequence + inter:          {false},
		key:                       {false},
		metadata + sequence + key: {true, false},
		sequence + key + sequence: {true, false},
	} {
		var got []bool
		for _, p := range av1Payloads(t, "\x12\x00"+unit) {
			got = append(got, p[0]&0x08 != 0)
		}
		require.Equal(t, want, got, "%x", unit)
	}
}
