package payload_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

// RFC 5404 §5.4: one displacement is followed by four zero bits, and two by none.
func TestG719PadsOnlyAnOddGroup(t *testing.T) {
	for count, toc := range map[int][]byte{1: {8 << 2, 1, 0}, 2: {8 << 2, 2, 0}, 3: {8 << 2, 3, 0, 0}} {
		f := g719(";interleaving=3;int-delay=ABCD1234:40", time.Duration(count)*20*ms)
		packets := send(t, newTx(t, flowOf(f)), numbered(count, 80)...)
		require.Len(t, packets, 1)
		require.Len(t, packets[0].Payload, len(toc)+count*80)
		require.Equal(t, toc, packets[0].Payload[:len(toc)])
	}
}

// RFC 5993 §5, with SID frames that the sender thins out and frames that the host lost.
func TestGSMHRCopiesKeepTheirTypeAndBits(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 5993))
		f := format(97, "GSM-HR-08", time.Duration(1+seed%3)*20*ms)
		tx := newTx(t, flowOf(f))
		require.NoError(t, tx.SetRedundancy(1+r.IntN(3)))
		var frames []payload.Frame
		for i := range 30 {
			kinds := []payload.Frame{media(i, 14), gsmHRSID(), {Kind: payload.NoData}, {Kind: payload.Lost}}
			frames = append(frames, slices.Repeat([]payload.Frame{kinds[r.IntN(len(kinds))]}, 1+r.IntN(10))...)
		}
		first, copies := map[uint32]payload.Frame{}, 0
		for _, p := range sendAll(t, tx, frames...) {
			for _, frame := range cloneFrames(unpack(t, f, p)) {
				earlier, sent := first[frame.Timestamp]
				if !sent {
					first[frame.Timestamp] = frame
					continue
				}
				copies++
				require.Equal(t, earlier.Kind, frame.Kind, "seed %d", seed)
				require.Equal(t, earlier.Data, frame.Data, "seed %d", seed)
			}
		}
		require.Positive(t, copies)
	}
}

// RFC 3551 §4.4 and §4.5, RFC 5577 §3.2: no header, the oldest frame first, and each bit where the encoder put it.
func TestEncoderOctetsAreSentUnchanged(t *testing.T) {
	for spec, size := range map[string]int{
		"PCMU": 160, "PCMA": 160, "G722": 160, "G726-32": 80, "G728": 40, "GSM": 33, "G7221/16000;bitrate=16400": 41,
	} {
		data := make([]byte, 2*size)
		for i := range data {
			data[i] = byte(7 * i)
		}
		data[0], data[size] = 0xD1, 0xD2 // the signature of GSM
		packets := sendAll(t, newTx(t, flowOf(format(96, spec, 40*ms))), payload.Frame{Data: data[:size]}, payload.Frame{Data: data[size:]})
		require.Len(t, packets, 1, spec)
		require.Equal(t, data, packets[0].Payload, spec)
	}
}

// RFC 3551 §4.5.6 and §4.5.7.
func TestG729ReceivesComfortNoiseByDefault(t *testing.T) {
	for spec, size := range map[string]int{"G729": 10, "G729D": 8, "G729E": 15} {
		got := receiveAll(t, newRx(t, flowOf(format(96, spec, 0))), packet(96, 0, 0, fill(1, size), fill(2, 2)), packet(96, 1, 160, fill(3, 2)))
		require.Equal(t, "1 SID SID", sketch(got), spec)
	}
}

// RFC 3551 §4.1: the timestamp tells of the silence, although nothing was signalled and no marker is set.
func TestUnannouncedSilenceIsNotLoss(t *testing.T) {
	got := receiveAll(t, newRx(t, flowOf(pcmu)), packet(0, 0, 0, fill(1, 160)), packet(0, 1, 8160, fill(2, 160)))
	require.Equal(t, "1 (1s) *2", sketch(got))
}

// RFC 5404 §5.6.1: of several copies, the one with the highest bitrate is kept.
func TestAwaitCopies(t *testing.T) {
	flow := flowOf(g719(";max-red=20", 0))
	first := packet(96, 0, 0, []byte{8 << 2, 1}, fill(1, 80))
	second := packet(96, 1, 0, []byte{0x80 | 12<<2, 1, 12 << 2, 1}, fill(11, 120), fill(2, 120))
	third := packet(96, 2, 960, []byte{8 << 2, 2}, fill(22, 80), fill(3, 80))
	require.Equal(t, "1 2 3", sketch(receive(t, newRx(t, flow), first, second, third)))

	rx := newRx(t, flow, payload.AwaitCopies())
	require.Empty(t, receive(t, rx, first))
	require.Equal(t, "11", sketch(receive(t, rx, second)))
	require.Equal(t, "2", sketch(receive(t, rx, third)))
	require.Equal(t, "3", sketch(rx.Flush()))

	rx = newRx(t, flowOf(g719(";max-red=0", 0)), payload.AwaitCopies())
	require.Equal(t, "1", sketch(receive(t, rx, first)))
}

func TestAwaitCopiesOnlyDelays(t *testing.T) {
	for _, params := range []string{"", ";max-red=20", ";max-red=100"} {
		flow := flowOf(g719(params, 0))
		tx, frames := newTx(t, flow), numbered(20, 80)
		require.NoError(t, tx.SetRedundancy(1))
		frames[6].Gap = 100 * ms
		packets := sendAll(t, tx, frames...)
		got := receiveAll(t, newRx(t, flow, payload.AwaitCopies()), append(packets[:9:9], packets[11:]...)...)
		require.Equal(t, "1 2 3 4 5 6 (100ms) *7 8 9 lost 11 12 13 14 15 16 17 18 19 20", sketch(got), params)
	}
}
