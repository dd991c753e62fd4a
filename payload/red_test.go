package payload_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
)

var (
	redFormat = redAround(pcmu)
	cnFormat  = format(13, "CN/8000", 0)
	redFlow   = flowOf(pcmu, pcma, redFormat, cnFormat, eventFormat)
)

func redAround(primary payload.Format) payload.Format {
	red := format(121, "red/8000", 0)
	red.Format = red.Wrapping(primary.Mapping)
	return red
}

var _ = addCases(formatCase{name: "RED", flow: redFlow, frame: randomFrame(160), setup: withCopies(2), covers: 2})

func TestREDLayoutAndRepair(t *testing.T) {
	tx := newTx(t, redFlow)
	_, err := tx.Use(121)
	require.NoError(t, err)
	require.Equal(t, "PCMU", tx.Format().Name)
	require.Equal(t, 1, tx.Redundancy())
	packets := send(t, tx, numbered(4, 160)...)
	require.Equal(t, packet(121, 0, 0, []byte{0}, fill(1, 160)), packets[0])
	// Offset 160 and length 160 are 00000010100000 0010100000.
	require.Equal(t, packet(121, 1, 160, []byte{0x80, 0x02, 0x80, 0xA0, 0}, fill(1, 160), fill(2, 160)), packets[1])

	require.NoError(t, tx.SetRedundancy(0))
	packets = append(packets, send(t, tx, media(5, 160))...)
	require.Equal(t, "4@640:0/160", headers(packets[4:]))
	require.Equal(t, "1 2 3 4 5", sketch(receive(t, newRx(t, redFlow), slices.Delete(packets, 2, 3)...)))
}

func TestREDAroundEveryFormat(t *testing.T) {
	for _, c := range formatCases {
		primary := c.flow.Formats[0]
		if c.setup != nil || primary.IsCompanion() || primary.Kind() != mediatype.Audio {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(1, 2))
			var frames []payload.Frame
			for range 60 {
				frames = append(frames, c.frame(r))
			}
			flow := c.flow
			flow.Formats = []payload.Format{primary, redAround(primary)}
			want := receiveAll(t, newRx(t, flow), sendAll(t, newTx(t, flow), frames...)...)
			tx := newTx(t, flow)
			_, err := tx.Use(121)
			require.NoError(t, err)
			packets := sendAll(t, tx, frames...)
			require.Equal(t, want, receiveAll(t, newRx(t, flow), packets...))
			if i := slices.IndexFunc(packets[2:], func(p *rtp.Packet) bool { return p.PayloadType == 121 && p.Payload[0] > 127 }); i >= 0 {
				got := receiveAll(t, newRx(t, flow), slices.Delete(packets, i+1, i+2)...)
				unmarked := strings.NewReplacer("*", "") // a copy has no marker
				require.Equal(t, unmarked.Replace(sketch(want)), unmarked.Replace(sketch(got)), "after a loss")
			}
		})
	}
}

func TestREDLimits(t *testing.T) {
	narrow, small, long := pcmu, pcmu, pcmu
	narrow.MaxBitrate, small.MaxPayload, long.PacketTime = 128000, 324, 130*ms
	for cite, f := range map[string]payload.Format{"RFC 3264 §6.1": narrow, "": small, "RFC 2198 §3": long} {
		requireRefusal(t, newTx(t, flowOf(f, redFormat)).SetRedundancy(1), payload.ErrLimit, cite)
	}
	tx := newTx(t, flowOf(g719("", 200*ms), format(121, "red/48000", 0)))
	_, err := tx.Use(121)
	require.NoError(t, err)
	requireRefusal(t, tx.SetRedundancy(2), payload.ErrLimit, "RFC 2198 §3")
	for _, p := range send(t, tx, numbered(30, 80)...) {
		require.Len(t, p.Payload, 1+2+800, "a copy would not fit the MTU")
	}
}

func TestREDBlocksOfAnyType(t *testing.T) {
	key := []byte{9, 0x8A, 0, 160}
	frames := receiveAll(t, newRx(t, redFlow),
		packet(8, 0, 0, fill(1, 160)),
		packet(121, 1, 160, []byte{13, 40}),
		packet(121, 2, 320, []byte{0x80 | 13, 0x02, 0x80, 1, 0x80 | 101, 0x02, 0x80, 4, 0x80 | 77, 0, 0, 1, 0, 40}, key, []byte{0}, fill(2, 160)),
		packet(121, 4, 640, []byte{0x80 | 101, 0x07, 0x80, 4, 0x80 | 8, 0x02, 0x80, 0xA0, 0}, key, fill(3, 160), fill(4, 160)),
	)
	require.Equal(t, "1 comfort-noise (20ms) *2 event 3 4", sketch(frames))
	require.EqualValues(t, 8, frames[4].PayloadType)

	for _, bad := range [][]byte{{0x80}, {0x80, 0, 0, 0}, {0x80, 0, 0, 2, 0, 1}} {
		_, err := newRx(t, redFlow).Depacketize(packet(121, 0, 0, bad))
		requireRefusal(t, err, payload.ErrMalformed, "RFC 2198 §3")
	}
}

func TestComfortNoise(t *testing.T) {
	noise := payload.Frame{Kind: payload.ComfortNoise, Data: []byte{40, 127}}
	packets := send(t, newTx(t, redFlow), media(1, 160), noise, payload.Frame{Data: fill(2, 160), Gap: 100 * ms})
	require.Equal(t, "0@0:0/160 1@160:13/2 *2@960:0/160", headers(packets))
	frames := receive(t, newRx(t, redFlow), packets...)
	require.Equal(t, "1 comfort-noise (100ms) *2", sketch(frames))
	require.Equal(t, packets, send(t, newTx(t, redFlow), frames...))

	_, err := newTx(t, redFlow).Packetize(payload.Frame{Kind: payload.ComfortNoise, Data: []byte{128}})
	requireRefusal(t, err, payload.ErrMalformed, "RFC 3389 §3.1")
	_, err = newTx(t, flowOf(g719("", 0), cnFormat)).Packetize(noise)
	require.ErrorIs(t, err, payload.ErrNoPacketizer, "CN is on another clock")
}

func TestSwitchingAcrossClocks(t *testing.T) {
	wide := g719("", 0)
	flow := flowOf(pcmu, wide)
	tx := newTx(t, flow)
	packets := send(t, tx, media(1, 160))
	_, err := tx.Use(wide.PayloadType)
	require.NoError(t, err)
	packets = append(packets, send(t, tx, media(2, 80), media(3, 80))...)
	_, err = tx.Update(payload.Flow{Formats: []payload.Format{pcmu}})
	require.NoError(t, err)
	packets = append(packets, send(t, tx, media(4, 160), media(5, 160))...)
	for i, timestamp := range []uint32{0, 160, 1120, 2080, 2240} {
		want := rtp.Header{Version: 2, PayloadType: packets[i].PayloadType, SequenceNumber: uint16(i), Timestamp: timestamp, SSRC: testSSRC}
		require.Equal(t, want, packets[i].Header)
	}
	rx := newRx(t, flow)
	require.Equal(t, "1 2 3 4 5", sketch(receive(t, rx, packets...)))
	require.Zero(t, rx.Stats().Restarts)
}

func TestRelayOnlyVideoIsNamed(t *testing.T) {
	_, err := payload.NewPacketizer(flowOf(redAround(relayOnly), relayOnly))
	require.EqualError(t, err, `payload: no packetizer: "H261" (payload type 31) can only be relayed`)
}

func FuzzCompanions(f *testing.F) {
	f.Add([]byte{0x80 | 101, 0x02, 0x80, 4, 13, 9, 0x8A, 0, 160, 40}, uint32(160))
	f.Fuzz(func(t *testing.T, data []byte, step uint32) {
		rx := newRx(t, redFlow)
		for i, payloadType := range []uint8{121, 101, 13, 121, 101} {
			if frames, err := rx.Depacketize(packet(payloadType, uint16(i), uint32(i)*step, data)); err != nil {
				require.ErrorAs(t, err, new(*payload.Error))
				require.Empty(t, frames)
			}
		}
		rx.Flush()
	})
}

// An Opus encoder's pre-skip makes its first timestamp step 648 instead of 960.
func TestREDKeepsAFrameThatOverlapsTheLast(t *testing.T) {
	opus := format(111, "opus", 0)
	frame := func(value byte) []byte { return []byte{0xF8, value} } // 20 ms, RFC 7587 §4.2
	frames := receiveAll(t, newRx(t, flowOf(opus, redAround(opus))),
		packet(121, 0, 0, []byte{111}, frame(1)), packet(121, 1, 648, []byte{111}, frame(2)), packet(121, 2, 1608, []byte{111}, frame(3)))
	require.Len(t, frames, 3)
	require.Equal(t, frame(2), frames[1].Data)
}
