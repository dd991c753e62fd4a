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

// formatCase is a row of the round-trip, allocation and fuzz tests. A format's
// test file adds its rows with
//
//	var _ = addCases(formatCase{...})
type formatCase struct {
	name string
	flow payload.Flow
	// frame returns a random frame that the receiver gives back with the same Kind and Data.
	frame func(*rand.Rand) payload.Frame
	// setup, if any, runs on each new packetizer.
	setup func(*payload.Packetizer) error
	// covers is how many packets in a row can be lost without losing a frame.
	covers int
}

var formatCases []formatCase

func addCases(cases ...formatCase) bool {
	formatCases = append(formatCases, cases...)
	return true
}

// randomFrame returns a generator of media frames that have one of the sizes.
func randomFrame(sizes ...int) func(*rand.Rand) payload.Frame {
	return func(r *rand.Rand) payload.Frame {
		data := make([]byte, sizes[r.IntN(len(sizes))])
		for i := range data {
			data[i] = byte(r.Uint32())
		}
		return payload.Frame{Data: data}
	}
}

func withCopies(copies int) func(*payload.Packetizer) error {
	return func(tx *payload.Packetizer) error { return tx.SetRedundancy(copies) }
}

// packetizer starts just before both counters wrap around.
func (c formatCase) packetizer(t testing.TB, r *rand.Rand, ssrc uint32) *payload.Packetizer {
	t.Helper()
	flow := c.flow
	flow.SSRC = ssrc
	tx := newTx(t, flow, payload.StartAt(-uint16(r.IntN(20)), -uint32(r.IntN(5000))))
	if c.setup != nil {
		require.NoError(t, c.setup(tx))
	}
	return tx
}

func (c formatCase) frames(r *rand.Rand, count int) []payload.Frame {
	frames := make([]payload.Frame, count)
	for i := range frames {
		frames[i] = c.frame(r)
	}
	return frames
}

// dropCovered loses runs of up to covers packets, each followed by as many that arrive.
func dropCovered(r *rand.Rand, packets []*rtp.Packet, covers int) (kept []*rtp.Packet) {
	for i := 0; i < len(packets); i++ {
		kept = append(kept, packets[i])
		if covers > 0 && i+covers+1 < len(packets) && r.IntN(3) == 0 {
			i += 1 + r.IntN(covers)
		}
	}
	return kept
}

// shuffle duplicates packets and reorders them within the default window. The first stays first.
func shuffle(r *rand.Rand, packets []*rtp.Packet) (out []*rtp.Packet) {
	packets = slices.Clone(packets)
	for i := 1; i+2 < len(packets); i += 3 {
		if group := packets[i : i+3]; group[2].SequenceNumber-group[0].SequenceNumber == 2 {
			r.Shuffle(3, func(a, b int) { group[a], group[b] = group[b], group[a] })
		}
	}
	for i, p := range packets {
		out = append(out, p)
		if r.IntN(5) == 0 {
			out = append(out, packets[max(i-r.IntN(5), 0)])
		}
	}
	return out
}

func requireSameFrames(t *testing.T, want, got []payload.Frame, seed uint64) {
	t.Helper()
	require.Len(t, got, len(want), "seed %d", seed)
	for i := range want {
		if got[i].Kind != want[i].Kind || got[i].Gap != want[i].Gap || !slices.Equal(got[i].Data, want[i].Data) {
			t.Fatalf("seed %d, frame %d:\n got %+v\nwant %+v", seed, i, got[i], want[i])
		}
	}
}

func forEachCase(t *testing.T, check func(t *testing.T, c formatCase, r *rand.Rand, seed uint64)) {
	t.Helper()
	for _, c := range formatCases {
		t.Run(c.name, func(t *testing.T) {
			for seed := range uint64(10) {
				check(t, c, rand.New(rand.NewPCG(seed, 1)), seed)
			}
		})
	}
}

func TestRoundTripUnderLossReorderingAndNewSource(t *testing.T) {
	forEachCase(t, func(t *testing.T, c formatCase, r *rand.Rand, seed uint64) {
		var want []payload.Frame
		var wire []*rtp.Packet
		for ssrc := range uint32(2) {
			frames := c.frames(r, 30+r.IntN(60))
			packets := sendAll(t, c.packetizer(t, r, testSSRC+ssrc), frames...)
			want, wire = append(want, frames...), append(wire, shuffle(r, dropCovered(r, packets, c.covers))...)
		}
		requireSameFrames(t, want, receiveAll(t, newRx(t, c.flow), wire...), seed)
	})
}

// Silence is not loss, and frames that are sent on as they came give the same packets.
func TestSilenceAndRelay(t *testing.T) {
	forEachCase(t, func(t *testing.T, c formatCase, r *rand.Rand, seed uint64) {
		frames := c.frames(r, 60)
		for i := 1; i < len(frames); i++ {
			if frames[i].Kind == payload.Media && r.IntN(12) == 0 {
				frames[i].Gap = time.Duration(1+r.IntN(50)) * 20 * ms
			}
		}
		start := func() *payload.Packetizer { return c.packetizer(t, rand.New(rand.NewPCG(seed, 2)), testSSRC) }
		packets := sendAll(t, start(), frames...)
		got := receiveAll(t, newRx(t, c.flow), shuffle(r, packets)...)
		requireSameFrames(t, frames, got, seed)
		require.Equal(t, packets, sendAll(t, start(), got...), "seed %d", seed)
	})
}

// Whatever is lost, what comes out is in order, and was sent with that timestamp.
func TestLossLeavesNoHoles(t *testing.T) {
	forEachCase(t, func(t *testing.T, c formatCase, r *rand.Rand, seed uint64) {
		packets := sendAll(t, c.packetizer(t, r, testSSRC), c.frames(r, 100)...)
		sent := map[uint32][]byte{}
		for _, f := range receiveAll(t, newRx(t, c.flow), packets...) {
			sent[f.Timestamp] = f.Data
		}
		packets = slices.DeleteFunc(packets, func(*rtp.Packet) bool { return r.IntN(5) == 0 })
		got := receiveAll(t, newRx(t, c.flow), packets...)
		clock := time.Duration(c.flow.Formats[0].ClockRate)
		for i, f := range got {
			if f.Kind != payload.Lost {
				require.Equal(t, sent[f.Timestamp], f.Data, "seed %d, frame %d", seed, i)
			}
			if i > 0 {
				step := ((got[i-1].Duration+f.Gap)*clock + time.Second/2) / time.Second
				require.Equal(t, got[i-1].Timestamp+uint32(step), f.Timestamp, "seed %d, frame %d", seed, i)
			}
		}
	})
}

func TestNoAllocationPerPacket(t *testing.T) {
	for _, c := range formatCases {
		t.Run(c.name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(1, 1))
			tx, rx, frames := c.packetizer(t, r, testSSRC), newRx(t, c.flow), c.frames(r, 60)
			run := func() {
				for _, f := range frames {
					packets, err := tx.Packetize(f)
					for _, p := range packets {
						if err == nil && p.SequenceNumber%16 != 9 {
							_, err = rx.Depacketize(p)
						}
					}
					if err != nil {
						t.Fatal(err)
					}
				}
			}
			for range 50 {
				run()
			}
			require.Zero(t, testing.AllocsPerRun(20, run))
		})
	}
}

// FuzzDepacketize feeds every format a series of packets, each written as steps of
// sequence number and timestamp, flags, a two-octet length and the payload.
func FuzzDepacketize(f *testing.F) {
	for i, c := range formatCases {
		r := rand.New(rand.NewPCG(1, 1))
		var script []byte
		for _, p := range sendAll(f, c.packetizer(f, r, testSSRC), c.frames(r, 4)...) {
			script = append(append(script, 1, 6, 0, byte(len(p.Payload)>>8), byte(len(p.Payload))), p.Payload...)
		}
		f.Add(uint16(i), script)
	}
	f.Fuzz(func(t *testing.T, row uint16, script []byte) {
		flow := formatCases[int(row)%len(formatCases)].flow
		rx, tx := newRx(t, flow, payload.MaxBuffered(16)), newTx(t, flow)
		p := packet(0, 0, 0)
		for len(script) >= 5 {
			p.SequenceNumber += uint16(int8(script[0])) << (script[2] >> 7 * 8)
			p.Timestamp += uint32(int8(script[1])) * 160 << (script[2] >> 6 & 1 * 16)
			p.Marker, p.SSRC = script[2]&1 != 0, uint32(script[2]>>1&3)
			p.PayloadType = flow.Formats[int(script[2]>>3&7)%len(flow.Formats)].PayloadType
			size := min(int(script[3])<<8|int(script[4]), len(script)-5)
			p.Payload, script = script[5:5+size], script[5+size:]
			frames, err := rx.Depacketize(p)
			if err != nil {
				require.ErrorAs(t, err, new(*payload.Error))
			}
			for _, frame := range frames {
				require.True(t, frame.Duration >= 0 && frame.Gap >= 0, "%+v", frame)
				if _, err := tx.Packetize(frame); err != nil {
					require.ErrorAs(t, err, new(*payload.Error))
				}
			}
		}
		held := slices.DeleteFunc(rx.Flush(), func(f payload.Frame) bool { return f.Kind == payload.Lost })
		require.LessOrEqual(t, len(held), 16+3*255, "the cap, and what waited in the reorder window")
	})
}
