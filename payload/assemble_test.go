package payload_test

import (
	"testing"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

func TestMP2TKeepsPacketOrder(t *testing.T) {
	for _, timestamps := range [][]uint32{{0, 0, 0, 0}, {0, 90, 90, 90}, {0, 180, 90, 270}} {
		for _, order := range [][]int{{0, 2, 1, 3}, {0, 3, 2, 1}, {0, 2, 2, 3, 1}} {
			var packets []*rtp.Packet
			for _, i := range order {
				packets = append(packets, packet(33, uint16(i), timestamps[i], fill(i, 188)))
			}
			var got []byte
			for _, f := range receiveAll(t, newRx(t, mp2tFlow()), packets...) {
				got = append(got, f.Data[0])
			}
			require.Equal(t, []byte{0, 1, 2, 3}, got, "timestamps %v in order %v", timestamps, order)
		}
	}
}

func TestHeldComfortNoiseMergesOnlyWithItsCopy(t *testing.T) {
	rx := newRx(t, flowOf(format(0, "PCMU", 0), format(13, "CN/8000", 0)))
	var got []payload.Kind
	for _, f := range receiveAll(t, rx, packet(0, 0, 0, fill(0, 160)), packet(13, 2, 320, fill(40, 1)),
		packet(13, 3, 320, fill(40, 1)), packet(0, 1, 160, fill(1, 160)),
		packet(0, 5, 480, fill(2, 160)), packet(13, 4, 480, fill(50, 1))) {
		got = append(got, f.Kind)
	}
	require.Equal(t, []payload.Kind{payload.Media, payload.Media, payload.ComfortNoise, payload.ComfortNoise, payload.Media}, got)
}

// RFC 2658 §4: the missing packet of a group counts as erasures, however the group ends.
func TestQCELPIncompleteGroup(t *testing.T) {
	const group = "1 1 lost 1 1 lost"
	flow := flowOf(format(12, "QCELP", 0), format(0, "PCMU", 0))
	packets := send(t, newTx(t, qcelpFlow(2, 40*ms)), qcelpEighths(12)...)

	rx := newRx(t, flow)
	require.Equal(t, group, sketch(receiveAll(t, rx, packets[:2]...)))
	require.Equal(t, payload.Stats{Packets: 2, Frames: 4, LostFrames: 2}, rx.Stats())
	require.Equal(t, "1 1 1 1 1 1", sketch(receiveAll(t, rx, packets[2:]...)), "the stream goes on")
	require.Zero(t, rx.Stats().Restarts)

	other := packet(0, 3, 960, fill(7, 160))
	other.SSRC = packets[0].SSRC
	require.Equal(t, group+" 7", sketch(receiveAll(t, newRx(t, flow), packets[0], packets[1], other)), "another format")
	other.SSRC++
	require.Equal(t, group+" 7", sketch(receiveAll(t, newRx(t, flow), packets[0], packets[1], other)), "another source")
}

func TestQCELPGroupSurvivesUpdate(t *testing.T) {
	flow := qcelpFlow(2, 40*ms)
	packets, rx := send(t, newTx(t, flow), qcelpEighths(6)...), newRx(t, flow)
	require.Empty(t, receive(t, rx, packets[:2]...))
	require.NoError(t, rx.Update(flow))
	require.Equal(t, "1 1 1 1 1 1", sketch(receive(t, rx, packets[2])))
}

// RFC 4733 §2.5.1.5: the marker is for key 2, and does not split key 1.
func TestPackedEventsJoinALongOne(t *testing.T) {
	first := packet(101, 0, 0, []byte{1, 10, 0xff, 0xff})
	second := packet(101, 1, 0xffff, []byte{1, 0x8a, 0, 1, 2, 0x8a, 1, 64})
	first.Marker, second.Marker = true, true
	got := receiveAll(t, newRx(t, flowOf(format(0, "PCMU", 0), format(101, "telephone-event/8000", 0))), first, second)
	require.Len(t, got, 2)
	require.Equal(t, 8192*ms, got[0].Duration)
	require.Equal(t, 40*ms, got[1].Duration)
}
