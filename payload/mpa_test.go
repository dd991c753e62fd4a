package payload_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

// mpaAudio returns a frame with the given second and third header octets.
func mpaAudio(second, third byte, size int) payload.Frame {
	return payload.Frame{Data: append([]byte{0xff, second, third, 0}, fill(7, size-4)...)}
}

func mpaFlow(packetTime time.Duration, maxPayload int) payload.Flow {
	f := format(14, "MPA", packetTime)
	f.MaxPayload = maxPayload
	return flowOf(f)
}

func mpaAt48kHz(r *rand.Rand) payload.Frame {
	f := randomFrame(384)(r)
	copy(f.Data, []byte{0xff, 0xfb, 0x94})
	return f
}

var _ = addCases(
	formatCase{name: "MPA", flow: mpaFlow(72*ms, 0), frame: mpaAt48kHz},
	formatCase{name: "MPA fragments", flow: mpaFlow(0, 200), frame: mpaAt48kHz},
)

func TestMPASizeAndTimeWithoutDrift(t *testing.T) {
	for _, c := range []struct {
		frame         payload.Frame
		samples, rate int
	}{
		{mpaAudio(0xfb, 0x90, 417), 1152, 44100}, // Layer III, 128 kbit/s
		{mpaAudio(0xfb, 0x92, 418), 1152, 44100}, // padded
		{mpaAudio(0xfd, 0xe8, 1728), 1152, 32000},
		{mpaAudio(0xff, 0x12, 36), 384, 44100},
		{mpaAudio(0xf3, 0x80, 208), 576, 22050},
		{mpaAudio(0xf5, 0x84, 384), 1152, 24000},
		{mpaAudio(0xe3, 0x18, 72), 576, 8000},
	} {
		packets := sendAll(t, newTx(t, mpaFlow(ms, 2000)), slices.Repeat([]payload.Frame{c.frame}, 200)...)
		got := receiveAll(t, newRx(t, mpaFlow(0, 0)), packets...)
		require.Len(t, got, 200)
		for i, p := range packets {
			require.EqualValues(t, int64(i*c.samples)*90000/int64(c.rate), p.Timestamp)
			require.Equal(t, p.Timestamp, got[i].Timestamp)
			require.Zero(t, got[i].Gap)
		}
	}
}

func TestMPAFollowsAnotherRounding(t *testing.T) {
	var packets []*rtp.Packet
	for i := range 300 {
		if i%7 != 3 {
			packets = append(packets, packet(14, uint16(i), uint32((i*115200+24)/49), fill(0, 4), mpaAudio(0xfb, 0x90, 417).Data))
		}
	}
	rx := newRx(t, mpaFlow(0, 0))
	got := receiveAll(t, rx, packets...)
	require.Len(t, got, 300)
	for i, f := range got {
		require.Equal(t, i%7 == 3, f.Kind == payload.Lost)
		require.Zero(t, f.Gap)
		require.InDelta(t, (i*115200+24)/49, f.Timestamp, 2)
	}
	require.Zero(t, rx.Stats().Restarts)
}

// The frame of RFC 2250 §3.2 that takes three packets.
func TestMPAFragments(t *testing.T) {
	frame := mpaAudio(0xfd, 0xe0, 1253)
	frame.Talkspurt = true
	packets := send(t, newTx(t, mpaFlow(0, 500)), frame, mpaAudio(0xfd, 0xe0, 1253), mpaAudio(0xfd, 0xe0, 1253))
	require.Equal(t, "*0@0:14/500 1@0:14/500 2@0:14/265 3@2351:14/500", headers(packets[:4]))
	require.Equal(t, []byte{0, 0, 0x01, 0xf0}, packets[1].Payload[:4])
	require.Equal(t, []byte{0, 0, 0x03, 0xe0}, packets[2].Payload[:4])
	for lost := 3; lost < 6; lost++ {
		got := receiveAll(t, newRx(t, mpaFlow(0, 0)), slices.Delete(slices.Clone(packets), lost, lost+1)...)
		require.Equal(t, "*255 lost 255", sketch(got))
		require.Equal(t, frame.Data, got[2].Data)
	}
}

func TestMPABundlesWithinTimeAndMTU(t *testing.T) {
	frames := slices.Repeat([]payload.Frame{mpaAudio(0xfb, 0x94, 384)}, 4)
	require.Equal(t, "0@0:14/1156 1@6480:14/388", headers(sendAll(t, newTx(t, mpaFlow(80*ms, 0)), frames...)))
	require.Equal(t, "0@0:14/772 1@4320:14/772", headers(send(t, newTx(t, mpaFlow(80*ms, 1155)), frames...)))
}

func TestMPARefusals(t *testing.T) {
	flow, good := mpaFlow(0, 0), mpaAudio(0xfb, 0x94, 384)
	flow.Formats[0].MaxPacketTime = 20 * ms
	tx, rx := newTx(t, flow), newRx(t, flow)
	for _, f := range []payload.Frame{{}, media(1, 384), mpaAudio(0xfb, 0x94, 385), mpaAudio(0xeb, 0x94, 384), mpaAudio(0xf9, 0x94, 384), mpaAudio(0xfb, 0xf4, 384), mpaAudio(0xfb, 0x9c, 384)} {
		_, err := tx.Packetize(f)
		requireRefusal(t, err, payload.ErrMalformed, "RFC 2250 §3.2")
	}
	_, err := tx.Packetize(mpaAudio(0xfb, 0x04, 384))
	requireRefusal(t, err, payload.ErrLimit, "RFC 2250 §3.2")
	_, err = tx.Packetize(good)
	requireRefusal(t, err, payload.ErrLimit, "RFC 8866 §6.5")
	_, err = rx.Depacketize(packet(14, 0, 0, fill(0, 4)))
	requireRefusal(t, err, payload.ErrMalformed, "RFC 2250 §3.5")
	_, err = rx.Depacketize(packet(14, 0, 0, []byte{0, 0, 0xff, 0, 1}))
	requireRefusal(t, err, payload.ErrMalformed, "RFC 2250 §3.5")
	_, err = rx.Depacketize(packet(14, 0, 0, fill(0, 4), good.Data, good.Data[:9]))
	requireRefusal(t, err, payload.ErrMalformed, "RFC 2250 §3.2")
}
