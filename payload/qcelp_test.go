package payload_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

func qcelpFlow(interleave int, packetTime time.Duration) payload.Flow {
	flow := flowOf(format(12, "QCELP", packetTime))
	flow.Codecs = orExit(payload.Builtin().With(orExit(payload.InterleavedQCELP(interleave))))
	return flow
}

func qcelpSpeech(r *rand.Rand) payload.Frame {
	rate := r.IntN(5)
	f := randomFrame([]int{1, 4, 8, 17, 35}[rate])(r)
	f.Data[0] = byte(rate)
	f.Data[len(f.Data)-1] &= 0xc0 // the padding is zero
	return f
}

// qcelpEighths returns frames of rate 1/8 that hold 0, 1 and so on.
func qcelpEighths(count int) (frames []payload.Frame) {
	for i := range count {
		frames = append(frames, payload.Frame{Data: []byte{1, byte(i), 0, 0}})
	}
	return frames
}

var _ = addCases(
	formatCase{name: "QCELP", flow: flowOf(format(12, "QCELP", 60*ms)), frame: qcelpSpeech},
	formatCase{name: "QCELP interleaved", flow: qcelpFlow(2, 80*ms), frame: qcelpSpeech},
)

func TestQCELPInterleaves(t *testing.T) {
	packets := send(t, newTx(t, qcelpFlow(2, 40*ms)), qcelpEighths(24)...)
	require.Equal(t, "0@0:12/9 1@160:12/9 2@320:12/9 3@960:12/9", headers(packets[:4]))
	require.Equal(t, []byte{0b010_001, 1, 1, 0, 0, 1, 4, 0, 0}, packets[1].Payload)

	// RFC 2658 §4: each frame of a missing packet is an erasure.
	for from := 1; from < 9; from++ {
		for to := from + 1; to <= 9; to++ {
			got := receiveAll(t, newRx(t, flowOf(format(12, "QCELP", 0))), slices.Delete(slices.Clone(packets), from, to)...)
			require.Len(t, got, 24, "without packets %d to %d", from, to-1)
			for i, f := range got {
				carrier := i/6*3 + i%3
				require.Equal(t, carrier >= from && carrier < to, f.Kind == payload.Lost)
				require.True(t, f.Kind == payload.Lost || f.Data[1] == byte(i))
			}
		}
	}
}

func TestQCELPBundlingNeverGrows(t *testing.T) {
	tx := newTx(t, qcelpFlow(0, 400*ms))
	require.Equal(t, "0@0:12/41 1@1600:12/9", headers(sendAll(t, tx, qcelpEighths(12)...)))
	require.Equal(t, "2@1920:12/9 3@2240:12/9", headers(send(t, tx, qcelpEighths(4)...)))

	flow := qcelpFlow(0, 200*ms)
	flow.Formats[0].MaxPayload = 105 // one octet short of three frames of rate 1
	require.Equal(t, "0@0:12/9", headers(send(t, newTx(t, flow), qcelpEighths(3)...)))
}

func TestQCELPErasureOnlyKeepsAPlace(t *testing.T) {
	flow, none := qcelpFlow(0, 60*ms), payload.Frame{Kind: payload.NoData}
	packets := send(t, newTx(t, flow), none, media(0, 1), none, media(1, 4))
	require.Equal(t, "0@160:12/7", headers(packets))
	require.Equal(t, []byte{0, 0, 14, 1, 1, 1, 0}, packets[0].Payload)
	require.Equal(t, "0 no-data 1", sketch(receive(t, newRx(t, flow), packets...)))
}

func TestQCELPRefusals(t *testing.T) {
	flow := qcelpFlow(0, 0)
	for data, cite := range map[string]string{
		"\x00": "§3", "\x30\x00": "§3.1", "\x0a\x00": "§3.1", "\x00\x051234567": "§3.2", "\x00\x0112": "§3.2",
		"\x08" + string(fill(0, 11)): "§3.3",
	} {
		_, err := newRx(t, flow).Depacketize(packet(12, 0, 0, []byte(data)))
		requireRefusal(t, err, payload.ErrMalformed, "RFC 2658 "+cite)
	}
	for _, f := range []payload.Frame{{}, media(5, 8), media(4, 34)} {
		_, err := newTx(t, flow).Packetize(f)
		requireRefusal(t, err, payload.ErrMalformed, "RFC 2658 §3.2")
	}
	_, err := payload.InterleavedQCELP(6)
	requireRefusal(t, err, payload.ErrLimit, "RFC 2658 §3")
}

// RFC 2658 §3.3, §3.4: only a new SSRC may bundle or interleave more.
func TestQCELPMeasuresOutliveANegotiation(t *testing.T) {
	tx, wide := newTx(t, qcelpFlow(0, 20*ms)), qcelpFlow(1, 60*ms)
	orExit(tx.Update(qcelpFlow(0, 40*ms))) // nothing has been sent yet
	require.Equal(t, "0@0:12/9", headers(send(t, tx, qcelpEighths(2)...)))

	orExit(tx.Update(payload.Flow{}))
	orExit(tx.Update(wide))
	orExit(tx.Use(12))
	require.Equal(t, "1@320:12/9 2@640:12/9", headers(send(t, tx, qcelpEighths(4)...)))

	wide.SSRC++
	orExit(tx.Update(wide))
	require.Equal(t, "3@960:12/13 4@1120:12/13", headers(send(t, tx, qcelpEighths(6)...)))
}

func TestQCELPPaddingIsZero(t *testing.T) {
	for rate, bits := range map[byte]int{1: 20, 2: 54, 3: 124, 4: 266} { // RFC 2658 §3.2
		data := append([]byte{rate}, fill(0xff, (bits+7)/8)...)
		got := send(t, newTx(t, qcelpFlow(0, 20*ms)), payload.Frame{Data: data})[0].Payload
		require.Equal(t, byte(0xff)<<(8-bits%8), got[len(got)-1])
		require.Equal(t, byte(0xff), data[len(data)-1])
	}
}
