package payload_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

// These streams are legal, and unlike any that a Packetizer sends.

// RFC 5404 §4.3.1: NO_DATA fills the space between a copy and the new frame.
func TestAFillerWaitsForTheCopy(t *testing.T) {
	const distance = 4
	for _, params := range []string{";max-red=80", ""} {
		var packets []*rtp.Packet
		for n := range 20 {
			p := packet(96, uint16(n), uint32(n)*960, []byte{8 << 2, 1}, fill(n+1, 80))
			if old := n - distance; old >= 0 {
				toc := []byte{0x80 | 8<<2, 1, 0x80, distance - 1, 8 << 2, 1}
				p = packet(96, uint16(n), uint32(old)*960, toc, fill(old+1, 80), fill(n+1, 80))
			}
			packets = append(packets, p)
		}
		got := receive(t, newRx(t, flowOf(g719(params, 0))), slices.Delete(packets, 10, 11)...)
		require.Equal(t, sketch(numbered(20, 80)), sketch(got), params)
	}
}

// Blocks of nine frames go as 3 6 9, 2 5 8, 1 4 7, which needs 7 slots by RFC 5404 §7.1.
func TestLossInADescendingPatternIsNotSilence(t *testing.T) {
	var packets []*rtp.Packet
	for seq := range 12 {
		n := seq/3*9 + 2 - seq%3
		packets = append(packets, packet(96, uint16(seq), uint32(n)*960, []byte{8 << 2, 3, 0x02, 0x20}, fill(n+1, 80), fill(n+4, 80), fill(n+7, 80)))
	}
	flow := flowOf(g719(";interleaving=7;max-red=0", 0))
	require.Equal(t, sketch(numbered(36, 80)), sketch(receiveAll(t, newRx(t, flow), packets...)))

	for lost := 3; lost < 9; lost++ {
		want := numbered(36, 80)
		for i := range 3 {
			want[int(packets[lost].Timestamp/960)+3*i].Kind = payload.Lost
		}
		got := receiveAll(t, newRx(t, flow), slices.Delete(slices.Clone(packets), lost, lost+1)...)
		require.Equal(t, sketch(want), sketch(got), "packet %d", lost)
	}
}

func gsmHRPacket(seq, frame int) *rtp.Packet {
	return packet(97, uint16(seq), uint32(frame)*160, []byte{0}, fill(seq, 14))
}

func TestMaxRedTellsACopyFromAJumpBack(t *testing.T) {
	for maxRed, c := range map[int]struct {
		back int // frames
		want string
	}{
		0:    {50, "1 2 3"},
		100:  {5, "1 2"},
		120:  {50, "1 2 3"},
		5000: {250, "1 2 3"},
	} {
		rx := newRx(t, flowOf(format(97, fmt.Sprintf("GSM-HR-08;max-red=%d", maxRed), 0)))
		got := receiveAll(t, rx, gsmHRPacket(1, 999), gsmHRPacket(2, 1000), gsmHRPacket(3, 1000-c.back))
		require.Equal(t, c.want, sketch(got), "max-red=%d", maxRed)
	}
}

func TestCopiesThatChangeTypeGiveOneFrame(t *testing.T) {
	rx := newRx(t, flowOf(format(97, "GSM-HR-08;max-red=100", 0)))
	got := receiveAll(t, rx, gsmHRPacket(1, 1), gsmHRPacket(3, 3),
		packet(97, 4, 3*160, []byte{0xa0, 0}, gsmHRSID().Data, fill(4, 14)),
		packet(97, 5, 4*160, []byte{0xf0, 0}, fill(5, 14)))
	require.Equal(t, "1 lost 3 4 5", sketch(got))
}

func TestRunsOf255Frames(t *testing.T) {
	for _, params := range []string{"", ";interleaving=255"} {
		f := g719(params, 6000*ms)
		f.MaxPayload, f.Bitrates = 65000, []int{32000}
		frames := numbered(600, 80)
		packets := sendAll(t, newTx(t, flowOf(f)), frames...)
		require.Equal(t, []byte{8 << 2, 255}, packets[0].Payload[:2])
		require.Equal(t, sketch(frames), sketch(receiveAll(t, newRx(t, flowOf(f)), packets...)))
	}
}

func TestATimestampJumpBesideALossIsSilence(t *testing.T) {
	got := receiveAll(t, newRx(t, flowOf(gsmHR)), gsmHRPacket(1, 1), gsmHRPacket(3, 3+50*3600))
	require.Equal(t, "1 lost (1h0m0s) *3", sketch(got))
}

// A frame far in the future must not take one of the pattern's slots for good.
func TestInterleavingRecoversFromAStrayTimestamp(t *testing.T) {
	var packets []*rtp.Packet
	add := func(n int) {
		packets = append(packets, packet(96, uint16(len(packets)), uint32(n)*960, []byte{8 << 2, 1, 0}, fill(n+1, 80)))
	}
	for n := range 20 {
		if n == 6 {
			add(1<<16 + 98)
		}
		add(n ^ 1)
	}
	got := receiveAll(t, newRx(t, flowOf(g719(";interleaving=2;max-red=0", 0))), packets...)
	got = slices.DeleteFunc(got, func(f payload.Frame) bool { return f.Data[0] == 99 })
	require.Equal(t, sketch(numbered(20, 80)), sketch(got))
}

// Packets of up to three frames go in any order, with just the slots of RFC 5404 §7.1.
func TestG719ReceivesBundledPatternsThatJustFit(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 2))
		var packets []*rtp.Packet
		var sent []int
		slots := 1
		for block := 0; block < 60; block += 12 {
			for group := range slices.Chunk(r.Perm(12), 1+r.IntN(3)) {
				slices.Sort(group)
				toc, data := append([]byte{8 << 2, byte(len(group))}, make([]byte, (len(group)+1)/2)...), []byte{}
				for i, n := range group {
					if i > 0 {
						toc[2+i/2] |= byte(n-group[i-1]-1) << (4 - i%2*4)
					}
					slots = max(slots, 1+len(slices.DeleteFunc(slices.Clone(sent), func(m int) bool { return m < block+n })))
					sent, data = append(sent, block+n), append(data, fill(block+n+1, 80)...)
				}
				packets = append(packets, packet(96, uint16(len(packets)), uint32(block+group[0])*960, toc, data))
			}
		}
		rx := newRx(t, flowOf(g719(fmt.Sprintf(";interleaving=%d", slots), 0)))
		require.Equal(t, sketch(numbered(60, 80)), sketch(receiveAll(t, rx, shuffle(r, packets)...)), "seed %d", seed)
	}
}
