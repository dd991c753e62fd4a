package payload_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

func g719(params string, packetTime time.Duration) payload.Format {
	return format(96, "G719/48000"+params, packetTime)
}

func g719Frame(r *rand.Rand) payload.Frame {
	if r.IntN(10) == 0 {
		return payload.Frame{Kind: payload.NoData}
	}
	return randomFrame(80, 80, 90, 220, 240, 320)(r)
}

var _ = addCases(
	formatCase{name: "G719", flow: flowOf(g719("", 60*ms)), frame: g719Frame},
	formatCase{name: "G719 6 channels", flow: flowOf(g719("/6", 60*ms)), frame: randomFrame(480, 720, 1440)},
	formatCase{name: "G719 interleaved", flow: flowOf(g719(";interleaving=10", 80*ms)), frame: g719Frame},
	formatCase{name: "G719 stereo interleaved", flow: flowOf(g719("/2;interleaving=3", 40*ms)), frame: randomFrame(160, 640)},
	formatCase{name: "G719 redundant", flow: flowOf(g719(";max-red=80", 40*ms)), frame: g719Frame, setup: withCopies(2), covers: 2},
	formatCase{name: "G719 redundant without max-red", flow: flowOf(g719("", 0)), frame: g719Frame, setup: withCopies(3), covers: 3},
	formatCase{name: "G719 interleaved redundant", flow: flowOf(g719(";interleaving=4", 40*ms)), frame: g719Frame, setup: withCopies(1), covers: 1},
)

func TestG719BasicExamplesOfRFC5404(t *testing.T) {
	for _, c := range []struct {
		name   string
		format payload.Format
		frames []payload.Frame
		toc    []byte
	}{
		{"6.1", g719("", 60*ms), []payload.Frame{media(1, 80), media(2, 80), media(3, 120)}, []byte{0b1_01000_00, 2, 0b0_01100_00, 1}},
		{"6.2", g719("/2", 40*ms), []payload.Frame{
			{Data: slices.Concat(fill(1, 80), fill(2, 80))}, {Data: slices.Concat(fill(3, 80), fill(4, 80))},
		}, []byte{0b0_01000_00, 2}},
	} {
		t.Run(c.name, func(t *testing.T) {
			want := packet(96, 0, 0, c.toc)
			for i := range c.frames {
				f := &c.frames[i]
				f.Timestamp, f.Duration, f.PayloadType = uint32(i)*960, 20*ms, 96
				want.Payload = append(want.Payload, f.Data...)
			}
			require.Equal(t, []*rtp.Packet{want}, send(t, newTx(t, flowOf(c.format)), c.frames...))
			require.Equal(t, c.frames, receive(t, newRx(t, flowOf(c.format)), want))
		})
	}
}

func TestG719InterleavedExampleOfRFC5404(t *testing.T) {
	f := g719(";interleaving=10", 80*ms)
	want := packet(96, 6, 12*960, []byte{0b0_01000_00, 4, 0b0000_0100, 0b0100_0100}, fill(13, 80), fill(18, 80), fill(23, 80), fill(28, 80))

	packets := send(t, newTx(t, flowOf(f)), numbered(36, 80)...)
	require.Equal(t, want, packets[6])
	require.Equal(t, []string{"1 6 11 16", "5 10 15 20", "9 14 19 24", "13 18 23 28", "17 22 27 32", "21 26 31 36"}, contents(t, f, packets[3:]))

	got := unpack(t, f, want)
	require.Len(t, got, 4)
	for i, n := range []int{13, 18, 23, 28} {
		require.Equal(t, payload.Frame{Data: fill(n, 80), Duration: 20 * ms, Timestamp: uint32(n-1) * 960, PayloadType: 96}, got[i])
	}
}

func TestG719Rates(t *testing.T) {
	// RFC 5404 Figure 5.
	for length, size := range map[byte]int{8: 80, 9: 90, 10: 100, 12: 120, 16: 160, 22: 220, 23: 240, 25: 280, 27: 320} {
		require.Equal(t, []byte{length << 2, 1}, send(t, newTx(t, flowOf(g719("", 0))), media(1, size))[0].Payload[:2])
	}
	tx, accepted := newTx(t, flowOf(g719("", 0))), 0
	for size := range 700 {
		if _, err := tx.Packetize(media(1, size)); err == nil {
			accepted++
		}
	}
	require.Equal(t, 20, accepted)
}

func TestG719PatternFitsTheReceiver(t *testing.T) {
	for params, want := range map[string]string{
		";interleaving=10":                        "13 18 23 28",
		";interleaving=9":                         "19 22 25 28",
		";interleaving=6":                         "25 26 27 28",
		";interleaving=2":                         "27 28",
		";interleaving=1":                         "28",
		";interleaving=10;int-delay=ABCD1234:299": "19 22 25 28",
		";interleaving=10;int-delay=ABCD1234:0":   "28",
		";interleaving=10;int-delay=1:0":          "13 18 23 28",
	} {
		f := g719(params, 80*ms)
		got := contents(t, f, send(t, newTx(t, flowOf(f)), numbered(28, 80)...))
		require.Equal(t, want, got[len(got)-1], params)
	}
}

// The buffer is simulated as RFC 5404 §4.3.2 describes it.
func TestG719PatternsNeverOverflowTheBuffer(t *testing.T) {
	for perPacket := 1; perPacket <= 17; perPacket++ {
		for _, slots := range []int{1, 2, 3, 4, 5, 7, 10, 16, 40, 200} {
			f := g719(fmt.Sprintf(";interleaving=%d;CBR=32000", slots), time.Duration(perPacket)*20*ms)
			held, next := map[uint32]bool{}, uint32(0)
			for _, p := range sendAll(t, newTx(t, flowOf(f)), numbered(301, 80)...) {
				for _, frame := range unpack(t, f, p) {
					held[frame.Timestamp] = true
				}
				require.LessOrEqual(t, len(held), slots, "%d frames a packet", perPacket)
				for ; held[next]; next += 960 {
					delete(held, next)
				}
			}
			require.EqualValues(t, 301*960, next)
		}
	}
}

// Any order of transmission is received whole, given the count of RFC 5404 §7.1.
func TestG719ReceivesAnyPatternThatFits(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 1))
		order := make([]int, 60)
		for i := range order {
			j := max(i-r.IntN(1+int(seed%12)), 0)
			order[i], order[j] = order[j], i
		}
		slots := 1
		var packets []*rtp.Packet
		for i, n := range order {
			slots = max(slots, 1+len(slices.DeleteFunc(slices.Clone(order[:i]), func(m int) bool { return m < n })))
			packets = append(packets, packet(96, uint16(i), uint32(n)*960, []byte{8 << 2, 1, 0}, fill(n+1, 80)))
		}
		rx := newRx(t, flowOf(g719(fmt.Sprintf(";interleaving=%d;max-red=0", slots), 0)))
		require.Equal(t, sketch(numbered(60, 80)), sketch(receive(t, rx, shuffle(r, packets)...)), "seed %d", seed)
	}
}

func TestG719InterleavingSpreadsALoss(t *testing.T) {
	flow := flowOf(g719(";interleaving=3;max-red=0", 40*ms))
	packets := slices.Delete(send(t, newTx(t, flow), numbered(16, 80)...), 3, 4)
	require.Equal(t, "1 2 3 4 lost 6 7 lost 9 10 11 12 13 14", sketch(receive(t, newRx(t, flow), packets...)))
}

func TestG719RedundancyAndMarker(t *testing.T) {
	f := g719(";max-red=20", 0)
	tx := newTx(t, flowOf(f))
	require.NoError(t, tx.SetRedundancy(1))
	frames := numbered(6, 80)
	frames[3].Gap = time.Second
	require.Equal(t, []string{"1", "1 2", "2 3", "*4", "*4 5", "5 6"}, contents(t, f, sendAll(t, tx, frames...)))
}

func TestG719ChangingRedundancyKeepsQueuedFrames(t *testing.T) {
	f := g719(";interleaving=4", 40*ms)
	tx, frames := newTx(t, flowOf(f)), numbered(21, 80)
	var packets []*rtp.Packet
	for i, copies := range []int{0, 1, 0} {
		require.NoError(t, tx.SetRedundancy(copies))
		packets = append(packets, send(t, tx, frames[i*7:i*7+7]...)...)
	}
	packets = append(packets, tx.Flush()...)
	require.Equal(t, sketch(frames), sketch(receiveAll(t, newRx(t, flowOf(f)), packets...)))
}

func TestG719KeepsTheBestCopy(t *testing.T) {
	rx := newRx(t, flowOf(g719(";max-red=100", 0)), payload.ReorderWindow(0))
	got := receive(t, rx,
		packet(96, 0, 0, []byte{8 << 2, 1}, fill(1, 80)),
		packet(96, 2, 960, []byte{0x80, 1, 8 << 2, 1}, fill(30, 80)), // NO_DATA only fills the place of the lost frame
		packet(96, 3, 1920, []byte{12 << 2, 1}, fill(3, 120)),
		packet(96, 4, 960, []byte{8 << 2, 2}, fill(2, 80), fill(31, 80)),
	)
	require.Equal(t, "1 2 3", sketch(got))
}

func TestG719ClosesAPacketAtTheMTU(t *testing.T) {
	packets := sendAll(t, newTx(t, flowOf(g719("", 200*ms))), numbered(6, 320)...)
	require.Equal(t, "0@0:96/1282 1@3840:96/642", headers(packets))
}

func limited(f payload.Format, change func(*payload.Format)) payload.Format {
	change(&f)
	return f
}

func TestG719RefusesFrames(t *testing.T) {
	plain := g719("", 40*ms)
	for name, c := range map[string]struct {
		format payload.Format
		good   int
		bad    payload.Frame
		cause  error
		cite   string
	}{
		"size":      {plain, 80, media(1, 230), payload.ErrMalformed, "RFC 5404 §5.2.1"},
		"channels":  {g719("/2", 40*ms), 160, media(1, 161), payload.ErrMalformed, "RFC 5404 §5.2.1"},
		"no data":   {plain, 80, payload.Frame{Kind: payload.NoData, Data: fill(1, 80)}, payload.ErrMalformed, "RFC 5404 §5.2.1"},
		"SID":       {plain, 80, payload.Frame{Kind: payload.SID}, payload.ErrNoPacketizer, ""},
		"CBR":       {g719(";CBR=32000", 40*ms), 80, media(1, 90), payload.ErrLimit, "RFC 5404 §7.1"},
		"rates":     {limited(plain, func(f *payload.Format) { f.Bitrates = []int{32000} }), 80, media(1, 90), payload.ErrLimit, "RFC 5404 §7.2.1"},
		"bandwidth": {limited(g719("/2", 40*ms), func(f *payload.Format) { f.MaxBitrate = 64000 }), 160, media(1, 180), payload.ErrLimit, "RFC 3264 §6.1"},
		"MTU":       {g719("/6", 40*ms), 480, media(1, 1920), payload.ErrLimit, ""},
	} {
		t.Run(name, func(t *testing.T) {
			tx, frames := newTx(t, flowOf(c.format)), numbered(2, c.good)
			require.Empty(t, send(t, tx, frames[0]))
			c.bad.Gap, c.bad.Talkspurt = time.Second, true
			_, err := tx.Packetize(c.bad)
			requireRefusal(t, err, c.cause, c.cite)
			require.Equal(t, send(t, newTx(t, flowOf(c.format)), frames...), send(t, tx, frames[1]), "the refusal left a trace")
		})
	}
}

func TestRedundancyIsRefusedOverALimit(t *testing.T) {
	for name, c := range map[string]struct {
		format payload.Format
		most   int
		cite   string
	}{
		"max-red":        {g719(";max-red=79", 40*ms), 1, "RFC 5404 §7.1"},
		"maxptime":       {limited(g719("", 0), func(f *payload.Format) { f.MaxPacketTime = 60 * ms }), 2, "RFC 8866 §6.5"},
		"bandwidth":      {limited(g719(";CBR=64000", 0), func(f *payload.Format) { f.MaxBitrate = 128000 }), 1, "RFC 3264 §6.1"},
		"CBR without b=": {g719(";CBR=64000", 0), 0, "RFC 5404 §7.1"},
		"interleaving":   {g719(";interleaving=5", 40*ms), 1, "RFC 5404 §7.1"},
		"MTU":            {g719("/6", 0), 2, ""},
		"GSM-HR max-red": {format(97, "GSM-HR-08;max-red=0", 0), 0, "RFC 5993 §7.1"},
		"our own cap":    {format(97, "GSM-HR-08", 0), 16, ""},
		"PCMU":           {pcmu, 0, ""},
	} {
		t.Run(name, func(t *testing.T) {
			tx := newTx(t, flowOf(c.format))
			require.NoError(t, tx.SetRedundancy(c.most))
			requireRefusal(t, tx.SetRedundancy(c.most+1), payload.ErrLimit, c.cite)
			require.Equal(t, c.most, tx.Redundancy())
		})
	}
}

func TestG719RedundancyTakesItsShareOfTheBandwidth(t *testing.T) {
	f := g719("", 0)
	f.MaxBitrate, f.Bitrates = 96000, []int{32000, 48000, 64000}
	tx := newTx(t, flowOf(f))
	require.NoError(t, tx.SetRedundancy(1))
	require.Equal(t, []int{32000, 48000}, tx.Format().Bitrates)
	_, err := tx.Packetize(media(1, 160))
	require.ErrorIs(t, err, payload.ErrLimit)
}

func TestG719Payloads(t *testing.T) {
	basic, interleaved := g719("", 0), g719(";interleaving=4", 0)
	for name, c := range map[string]struct {
		format  payload.Format
		payload []byte
		cause   error
		cite    string
	}{
		"half an entry":    {basic, []byte{8 << 2}, payload.ErrMalformed, "RFC 5404 §5.2"},
		"endless":          {basic, []byte{0x80, 1}, payload.ErrMalformed, "RFC 5404 §5.2"},
		"no displacements": {interleaved, []byte{0, 3, 0}, payload.ErrMalformed, "RFC 5404 §5.2"},
		"L=7":              {basic, []byte{7 << 2, 1}, payload.ErrMalformed, "RFC 5404 §5.2.1"},
		"L=28":             {basic, []byte{28 << 2, 1}, payload.ErrMalformed, "RFC 5404 §5.2.1"},
		"short":            {basic, append([]byte{8 << 2, 1}, fill(1, 79)...), payload.ErrMalformed, "RFC 5404 §5.6.3"},
		"long":             {basic, append([]byte{8 << 2, 1}, fill(1, 81)...), payload.ErrMalformed, "RFC 5404 §5.6.3"},
		"256 frames":       {basic, []byte{0x80, 255, 0, 1}, payload.ErrLimit, "RFC 3551 §4.2"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := newRx(t, flowOf(c.format)).Depacketize(packet(96, 0, 0, c.payload))
			requireRefusal(t, err, c.cause, c.cite)
		})
	}

	// Reserved bits, padding and the first displacement are ignored; that of a later entry is not.
	frames := unpack(t, interleaved, packet(96, 0, 0, []byte{0x80 | 8<<2 | 3, 1, 0xff, 9<<2 | 3, 1, 0x2f}, fill(1, 80), fill(2, 90)))
	require.Equal(t, "1 2", sketch(frames))
	require.Equal(t, []uint32{0, 3 * 960}, []uint32{frames[0].Timestamp, frames[1].Timestamp})
}

// Six channels take 6 × rate/400 octets and 2 of table of contents, for each copy.
func TestG719BitratesFitTheMTU(t *testing.T) {
	f := g719("/6", 0)
	f.Bitrates = []int{32000, 48000, 52000, 96000, 104000}
	tx := newTx(t, flowOf(f))
	for copies, want := range [][]int{{32000, 48000, 52000, 96000}, {32000, 48000}, {32000}} {
		require.NoError(t, tx.SetRedundancy(copies))
		require.Equal(t, want, tx.Format().Bitrates)
		for _, p := range send(t, tx, numbered(4, slices.Max(want)/400*6)...) {
			require.LessOrEqual(t, len(p.Payload), 1460)
		}
	}
}
