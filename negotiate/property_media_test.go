package negotiate_test

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/payload"
)

// A propTally shows that the random calls reached the cases that matter.
type propTally struct{ flows, interleaved, repaired int }

// propFrame returns one frame of random data, of the size that the format's RFC
// gives. It is nil for formats whose frames have a structure.
func propFrame(r *rand.Rand, f payload.Format) []byte {
	var size int
	switch f.Name {
	case "G719":
		size = f.Bitrates[r.IntN(len(f.Bitrates))] / 400
	case "G7221":
		rate, _, _ := fmtp.G7221Bitrate.Get(f.Params)
		size = rate / 400
	case "GSM-HR-08":
		size = 14
	case "PCMU", "PCMA", "G722":
		size = int(f.ClockRate) / 50
	case "L16":
		size = int(f.ClockRate) / 25
	case "G726-32":
		size = 80
	case "G729":
		size = 10
	case "iLBC":
		mode, _, _ := fmtp.ILBCMode.Get(f.Params)
		size = map[int]int{20: 38, 30: 50}[mode]
	default:
		return nil
	}
	data := make([]byte, size*f.Channels)
	for i := range data {
		data[i] = byte(r.Uint32())
	}
	return data
}

// propCarry sends frames in one format, and drops every third packet if redundancy covers that.
func propCarry(t *testing.T, r *rand.Rand, tally *propTally, sender, receiver negotiate.Stream, payloadType uint8) {
	t.Helper()
	tx, err := sender.NewPacketizer(payload.StartAt(65530, 1<<32-5000))
	require.NoError(t, err)
	rx, err := receiver.NewDepacketizer()
	require.NoError(t, err)
	_, err = tx.Use(payloadType)
	require.NoError(t, err)
	lossy := r.IntN(2) == 0 && tx.SetRedundancy(1) == nil

	var sent [][]byte
	var packets []*rtp.Packet
	keep := func(batch []*rtp.Packet) {
		for _, p := range batch {
			require.LessOrEqual(t, p.MarshalSize(), 1500-20-8)
			if !lossy { // copies may travel as red
				require.Equal(t, payloadType, p.PayloadType)
			}
			require.Equal(t, sender.Send.SSRC, p.SSRC)
			packets = append(packets, p.Clone())
		}
	}
	for range 24 {
		frame := propFrame(r, tx.Format())
		batch, err := tx.Packetize(payload.Frame{Data: frame})
		require.NoError(t, err, "%+v", tx.Format())
		sent = append(sent, frame)
		keep(batch)
	}
	keep(tx.Flush())

	var received [][]byte
	take := func(frames []payload.Frame) {
		for _, f := range frames {
			require.Equal(t, payload.Media, f.Kind, "%+v", tx.Format())
			received = append(received, bytes.Clone(f.Data))
		}
	}
	for i, p := range packets {
		if lossy && i%3 == 1 && i < len(packets)-1 {
			continue
		}
		frames, err := rx.Depacketize(p)
		require.NoError(t, err)
		take(frames)
	}
	take(rx.Flush())
	if tx.Format().FrameTime() == 0 { // samples are cut anew
		sent, received = [][]byte{bytes.Join(sent, nil)}, [][]byte{bytes.Join(received, nil)}
	}
	require.Equal(t, sent, received, "%+v", tx.Format())

	tally.flows++
	if _, interleaved, _ := fmtp.Interleaving.Get(tx.Format().Params); interleaved {
		tally.interleaved++
	}
	if lossy {
		tally.repaired++
	}
}
