package payload_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

var _ = addCases(formatCase{name: "opus", flow: flowOf(format(111, "opus", 0)), frame: func(r *rand.Rand) payload.Frame {
	f := randomFrame(1, 41, 161)(r)
	f.Data[0] &^= 2 // one frame, or two of one size
	return f
}})

func TestOpusDurationComesFromTheTOC(t *testing.T) {
	for _, c := range []struct {
		data []byte
		want time.Duration
	}{
		{[]byte{3 << 3, 9}, 60 * ms},
		{[]byte{14 << 3}, 10 * ms},
		{[]byte{16 << 3, 9}, 5 * ms / 2},
		{[]byte{31<<3 | 4 | 1, 9, 9}, 40 * ms},
		{[]byte{11<<3 | 2, 1, 9, 9, 9}, 120 * ms},
		{append([]byte{1<<3 | 2, 252, 1}, fill(9, 256)...), 40 * ms},
		{[]byte{16<<3 | 3, 48}, 120 * ms},
		{[]byte{1<<3 | 3, 0xc3, 2, 1, 0, 9, 9, 0, 0}, 60 * ms},
		{append([]byte{1<<3 | 3, 0x42, 255, 1, 9, 9}, fill(0, 255)...), 40 * ms},
	} {
		f := format(111, "opus", 0)
		packets := send(t, newTx(t, flowOf(f)), payload.Frame{Data: c.data}, payload.Frame{Data: c.data})
		require.Equal(t, c.data, packets[0].Payload)
		require.EqualValues(t, c.want*48/ms, packets[1].Timestamp)
		require.Equal(t, c.want, unpack(t, f, packets[0])[0].Duration)
	}
}

func TestOpusRefusals(t *testing.T) {
	f := format(111, "opus", 0)
	f.MaxPacketTime, f.MaxPayload = 20*ms, 100
	tx, rx := newTx(t, flowOf(f)), newRx(t, flowOf(f))
	for i, data := range [][]byte{
		fill(8, 1277), {9, 1}, {10}, {10, 252}, {10, 2, 1}, {11}, {11, 0}, {11, 7}, {11, 2, 1},
		{11, 0x41}, {11, 0x41, 2, 0}, {11, 0x82, 2, 1},
	} {
		_, err := tx.Packetize(payload.Frame{Data: data})
		requireRefusal(t, err, payload.ErrMalformed, "RFC 7587 §4.2")
		_, err = rx.Depacketize(packet(111, uint16(i), 0, data))
		requireRefusal(t, err, payload.ErrMalformed, "RFC 7587 §4.2")
	}
	_, err := tx.Packetize(payload.Frame{})
	requireRefusal(t, err, payload.ErrMalformed, "RFC 7587 §4.2")
	_, err = tx.Packetize(media(8, 101))
	requireRefusal(t, err, payload.ErrLimit, "")
	_, err = tx.Packetize(media(16, 10)) // 40 ms
	requireRefusal(t, err, payload.ErrLimit, "RFC 7587 §6.1")
	require.Equal(t, "16", sketch(receiveAll(t, rx, packet(111, 20, 0, fill(16, 10)))))
}

func TestOpusDTXKeepsStepsOf120(t *testing.T) {
	flow := flowOf(format(111, "opus", 0))
	late := media(8, 3)
	late.Gap = 44 * ms
	packets := send(t, newTx(t, flow), media(8, 3), late, late)
	require.Equal(t, "0@0:111/3 *1@3000:111/3 *2@6120:111/3", headers(packets))
	require.Equal(t, "8 (42.5ms) *8 (45ms) *8", sketch(receiveAll(t, newRx(t, flow), packets...)))
}
