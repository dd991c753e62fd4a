package payload_test

import (
	"testing"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

// audio returns packet n of a gapless PCMU stream.
func audio(n int) *rtp.Packet { return packet(0, uint16(n), uint32(n)*160, fill(n, 160)) }

func at(p *rtp.Packet, timestamp uint32) *rtp.Packet {
	p.Timestamp = timestamp
	return p
}

func from(p *rtp.Packet, ssrc uint32) *rtp.Packet {
	p.SSRC = ssrc
	return p
}

func marked(p *rtp.Packet) *rtp.Packet {
	p.Marker = true
	return p
}

// step is a packet and the frames that it must release.
type step struct {
	packet *rtp.Packet
	want   string
}

func play(t *testing.T, rx *payload.Depacketizer, steps ...step) {
	t.Helper()
	for i, s := range steps {
		require.Equal(t, s.want, sketch(receive(t, rx, s.packet)), "step %d", i)
	}
}

func TestFramesComeOutAsSoonAsTheyCan(t *testing.T) {
	for name, steps := range map[string][]step{
		"reordered":          {{audio(1), "1"}, {audio(3), ""}, {audio(4), ""}, {audio(2), "2 3 4"}},
		"lost":               {{audio(1), "1"}, {audio(3), ""}, {audio(4), ""}, {audio(5), "lost 3 4 5"}, {audio(2), ""}},
		"burst":              {{audio(1), "1"}, {audio(5), ""}, {audio(6), ""}, {audio(7), "lost lost lost 5 6 7"}},
		"duplicates":         {{audio(1), "1"}, {audio(1), ""}, {audio(3), ""}, {audio(3), ""}, {audio(2), "2 3"}},
		"silence":            {{audio(1), "1"}, {at(audio(2), 8320), "(1s) *2"}},
		"loss, then silence": {{audio(1), "1"}, {marked(at(audio(3), 960)), ""}, {at(audio(4), 1120), ""}, {at(audio(5), 1280), "lost (60ms) *3 4 5"}},
		"silence after an old loss": {
			{audio(1), "1"}, {audio(3), ""}, {audio(4), ""}, {audio(5), "lost 3 4 5"}, {at(audio(6), 1120), "(20ms) *6"},
		},
		"keep-alive":           {{audio(1), "1"}, {packet(0, 2, 0), ""}, {at(audio(3), 320), "3"}},
		"timestamp turns back": {{audio(10), "10"}, {at(audio(11), 0), "11"}, {at(audio(12), 160), "12"}},
		"sequence jumps on":    {{audio(1), "1"}, {audio(3), ""}, {audio(5124), "lost 3 4"}, {audio(5125), "5"}},
		"sequence jumps back":  {{audio(200), "200"}, {audio(1), ""}, {audio(2), ""}, {audio(3), "3"}, {audio(4), "4"}},
		"very late packet":     {{audio(200), "200"}, {audio(1), ""}, {audio(201), "201"}},
		"new source":           {{audio(1), "1"}, {from(audio(50), 0), "50"}, {audio(2), ""}, {from(audio(51), 0), "51"}},
		"old source returns":   {{audio(1), "1"}, {from(audio(50), 7), "50"}, {audio(2), ""}, {audio(3), ""}, {audio(4), "4"}},
	} {
		t.Run(name, func(t *testing.T) { play(t, newRx(t, flowOf(pcmu)), steps...) })
	}
}

func TestReorderWindow(t *testing.T) {
	play(t, newRx(t, flowOf(pcmu), payload.ReorderWindow(0)), step{audio(1), "1"}, step{audio(3), "lost 3"})
	play(t, newRx(t, flowOf(pcmu), payload.ReorderWindow(9)), step{audio(1), "1"}, step{audio(11), ""}, step{audio(2), "2"})
}

func TestAGapWaitsForMaxRedAndNoLonger(t *testing.T) {
	frame := func(n int) *rtp.Packet { return packet(97, uint16(n), uint32(n)*160, []byte{0}, fill(n, 14)) }
	rx := newRx(t, flowOf(format(97, "GSM-HR-08;max-red=60", 0)), payload.ReorderWindow(0))
	play(t, rx, step{frame(1), "1"}, step{frame(3), ""}, step{frame(4), ""}, step{frame(5), "lost 3 4 5"}, step{at(frame(6), 1120), "(20ms) *6"})

	// Without max-red, a sender that has never repeated a frame is not waited for.
	play(t, newRx(t, flowOf(gsmHR), payload.ReorderWindow(0)), step{frame(1), "1"}, step{frame(3), "lost 3"})
}

func TestACopyEndsTheWait(t *testing.T) {
	flow := flowOf(format(97, "GSM-HR-08;max-red=1000", 0))
	tx := newTx(t, flow)
	require.NoError(t, tx.SetRedundancy(1))
	packets := send(t, tx, numbered(4, 14)...)
	play(t, newRx(t, flow), step{packets[0], "1"}, step{packets[2], "2 3"}, step{packets[3], "4"})
}

func TestRefusedPacketsLeaveTheStreamWhole(t *testing.T) {
	rx := newRx(t, flowOf(pcmu, relayOnly, g7221))
	play(t, rx, step{audio(1), "1"})
	for seq := range uint16(8) {
		_, err := rx.Depacketize(packet(31, 2+seq, 0, fill(1, 4)))
		require.ErrorIs(t, err, payload.ErrNoPacketizer)
	}
	_, err := rx.Depacketize(packet(9, 10, 0, fill(1, 4)))
	require.ErrorIs(t, err, payload.ErrUnknownPayloadType)
	play(t, rx, step{audio(11), "(180ms) *11"})

	_, err = rx.Depacketize(packet(101, 12, 0, fill(1, 4)))
	require.ErrorIs(t, err, payload.ErrMalformed)
	play(t, rx, step{audio(13), "lost 13"})

	_, err = rx.Depacketize(nil)
	require.ErrorIs(t, err, payload.ErrMalformed)
}

func TestUpdateKeepsEarlierFormats(t *testing.T) {
	rx := newRx(t, flowOf(pcmu, format(96, "GSM-HR-08", 0)))
	require.NoError(t, rx.Update(flowOf(format(96, "PCMA", 0))))
	require.NoError(t, rx.Update(payload.Flow{}))
	play(t, rx, step{audio(1), "1"}, step{packet(96, 2, 320, fill(2, 160)), "2"})
}

func TestStats(t *testing.T) {
	rx := newRx(t, flowOf(pcmu))
	receiveAll(t, rx, audio(1), audio(1), audio(4), audio(5), audio(6), audio(2), audio(2), from(audio(9), 7))
	_, err := rx.Depacketize(packet(9, 0, 0))
	require.Error(t, err)
	require.Equal(t, payload.Stats{Packets: 9, Refused: 1, Duplicates: 2, Missing: 2, Late: 1, Frames: 5, LostFrames: 2, Restarts: 1}, rx.Stats())
}

func TestMemoryIsBounded(t *testing.T) {
	rx := newRx(t, flowOf(g719(";interleaving=60000;max-red=65535", 0)), payload.MaxBuffered(32))
	p, n := packet(96, 0, 0, []byte{8 << 2, 1, 0}, fill(1, 80)), 0
	run := func() {
		for range 1000 { // every other packet is missing, so every frame wants to wait
			p.SequenceNumber, p.Timestamp, n = uint16(2*n), uint32(2*n)*960, n+1
			if _, err := rx.Depacketize(p); err != nil {
				t.Fatal(err)
			}
		}
	}
	require.Zero(t, testing.AllocsPerRun(5, run))
	require.EqualValues(t, n-32, rx.Stats().Frames)
}

func TestALongOutageGivesBoundedLostFrames(t *testing.T) {
	frames := receiveAll(t, newRx(t, flowOf(pcmu)), audio(1), audio(2002))
	require.Len(t, frames, 2+256)
	require.Equal(t, (2000-255)*20*ms, frames[256].Duration)
}
