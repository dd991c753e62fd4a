package payload_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

func mp2tFlow() payload.Flow { return flowOf(format(33, "MP2T", 0)) }

func TestMP2TSpreadsAFrameAndRelays(t *testing.T) {
	packets := send(t, newTx(t, mp2tFlow()), payload.Frame{Data: fill(1, 16*188), Duration: 16 * ms}, media(2, 188), media(3, 188))
	require.Equal(t, "0@0:33/1316 1@630:33/1316 2@1260:33/376 3@1440:33/188 4@1440:33/188", headers(packets))
	got := receiveAll(t, newRx(t, mp2tFlow()), packets[0], packets[2], packets[1], packets[3], packets[4])
	require.Equal(t, packets, send(t, newTx(t, mp2tFlow()), got...))

	got = receiveAll(t, newRx(t, mp2tFlow()), packets[0], packets[2])
	require.Equal(t, "1 lost 1", sketch(got))
}

func TestMP2TAllocatesNothing(t *testing.T) {
	tx, rx, frame := newTx(t, mp2tFlow()), newRx(t, mp2tFlow()), payload.Frame{Data: fill(1, 7*188), Duration: ms}
	run := func() {
		packets, _ := tx.Packetize(frame)
		if frames, _ := rx.Depacketize(packets[0]); len(frames) != 1 {
			t.Fatal(frames)
		}
	}
	for range 300 {
		run()
	}
	require.Zero(t, testing.AllocsPerRun(20, run))
}

// FuzzMP2T checks that whole transport packets come back, and that all else is refused.
func FuzzMP2T(f *testing.F) {
	f.Add(fill(0x47, 9*188))
	f.Add(fill(0x47, 189))
	f.Fuzz(func(t *testing.T, data []byte) {
		packets, err := newTx(t, mp2tFlow()).Packetize(payload.Frame{Data: data})
		if len(data) == 0 || len(data)%188 != 0 {
			requireRefusal(t, err, payload.ErrMalformed, "RFC 2250 §2")
			_, err = newRx(t, mp2tFlow()).Depacketize(packet(33, 0, 0, data))
			require.Equal(t, len(data) > 0, err != nil)
			return
		}
		var got []byte
		for _, frame := range receiveAll(t, newRx(t, mp2tFlow()), packets...) {
			got = append(got, frame.Data...)
		}
		require.Equal(t, data, got)
	})
}

// RFC 2250 §2.1: the marker is a jump of the clock, and no other gap.
func TestMP2TRelayKeepsTheMarker(t *testing.T) {
	jump := payload.Frame{Data: fill(3, 8*188), Gap: 10 * ms, Duration: 8 * ms, Talkspurt: true}
	packets := send(t, newTx(t, mp2tFlow()), media(1, 188), payload.Frame{Data: fill(2, 188), Gap: ms}, jump)
	require.Equal(t, "0@0:33/188 1@90:33/188 *2@990:33/1316 3@1620:33/188", headers(packets))
	require.Equal(t, packets, send(t, newTx(t, mp2tFlow()), receiveAll(t, newRx(t, mp2tFlow()), packets...)...))
}

func TestREDRepairsMP2TPacketsOfOneTimestamp(t *testing.T) {
	flow := flowOf(format(33, "MP2T", 0), format(100, "red/90000", 0))
	tx := newTx(t, flow)
	require.NoError(t, tx.SetRedundancy(1))
	packets := send(t, tx, numbered(5, 188)...)
	require.Equal(t, "1 2 3 4 5", sketch(receiveAll(t, newRx(t, flow), packets[0], packets[2], packets[4])))
}
