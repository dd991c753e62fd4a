package payload_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/payload"
)

// The bits of each mode, and then of a SID frame.
var (
	amrBits   = []int{95, 103, 118, 134, 148, 159, 204, 244, 39}
	amrWBBits = []int{132, 177, 253, 285, 317, 365, 397, 461, 477, 40}
)

// amrOctets packs a text of bits, with zeros to fill the last octet.
func amrOctets(bits string) (octets []byte) {
	for bits = strings.ReplaceAll(bits, " ", ""); bits != ""; bits = bits[min(8, len(bits)):] {
		n, _ := strconv.ParseUint((bits + "0000000")[:8], 2, 8)
		octets = append(octets, byte(n))
	}
	return octets
}

func amrSpeech(bits int) string { return strings.Repeat("11010", bits)[:bits] }

func amrFrame(bits []int, frameType int) payload.Frame {
	return payload.Frame{Data: amrOctets(fmt.Sprintf("0 %04b 1 00", frameType) + amrSpeech(bits[frameType]))}
}

func amrRandom(bits []int, channels int) func(*rand.Rand) payload.Frame {
	return func(r *rand.Rand) (f payload.Frame) {
		for range channels {
			mode := r.IntN(len(bits) - 1)
			f.Data = append(f.Data, byte(mode<<3|r.IntN(2)<<2))
			for left := bits[mode]; left > 0; left -= 8 {
				f.Data = append(f.Data, byte(r.Uint32())<<max(8-left, 0))
			}
		}
		return f
	}
}

var _ = addCases(
	formatCase{name: "AMR", flow: flowOf(format(96, "AMR", 20*ms)), frame: amrRandom(amrBits, 1)},
	formatCase{name: "AMR aligned stereo", flow: flowOf(format(96, "AMR/8000/2;octet-align=1", 60*ms)), frame: amrRandom(amrBits, 2)},
	formatCase{name: "AMR-WB six channels", flow: flowOf(format(96, "AMR-WB/16000/6", 40*ms)), frame: amrRandom(amrWBBits, 6)},
	formatCase{
		name: "AMR-WB redundant", flow: flowOf(format(96, "AMR-WB;octet-align=1;max-red=40", 20*ms)),
		frame: amrRandom(amrWBBits, 1), setup: withCopies(2), covers: 2,
	},
)

func TestAMRPayloadExamples(t *testing.T) {
	mode4, mode5, d148 := amrFrame(amrBits, 4), amrFrame(amrBits, 5), amrSpeech(148)
	stereo := payload.Frame{Data: slices.Concat(mode4.Data, mode4.Data)}
	asking := mode5
	asking.ModeRequest = payload.ModeRequest{Mode: 6, Valid: true}
	damaged := amrFrame(amrBits, 4)
	damaged.Data[0] &^= 4
	for name, c := range map[string]struct {
		format payload.Format
		frames []payload.Frame
		bits   string
	}{
		"§4.3.5.1": {format(96, "AMR", 20*ms), []payload.Frame{mode4}, "1111 0 0100 1" + d148},
		"§4.3.5.3": {
			format(96, "AMR/8000/2", 60*ms), []payload.Frame{stereo, stereo, stereo},
			"1111" + strings.Repeat("1 0100 1", 5) + "0 0100 1" + strings.Repeat(d148, 6),
		},
		"§4.4.5.1": {
			format(96, "AMR;octet-align=1", 40*ms), []payload.Frame{asking, mode5},
			"0110 0000 1 0101 1 00 0 0101 1 00" + strings.Repeat(amrSpeech(159)+"0", 2),
		},
		"Q=0":         {format(96, "AMR", 20*ms), []payload.Frame{damaged}, "1111 0 0100 0" + d148},
		"SPEECH_LOST": {format(96, "AMR-WB", 20*ms), []payload.Frame{{Data: []byte{0x74}}}, "1111 0 1110 1"},
	} {
		packets := sendAll(t, newTx(t, flowOf(c.format)), c.frames...)
		require.Len(t, packets, 1, name)
		require.Equal(t, amrOctets(c.bits), packets[0].Payload, name)
		requireSameFrames(t, c.frames, unpack(t, c.format, packets[0]), 0)
	}
}

// The payload of RFC 4867 §4.3.5.2.
func TestAMRCompoundPayload(t *testing.T) {
	bits := "0001 1 0000 1 1 1001 1 1 1111 1 0 0001 1" + amrSpeech(132) + amrSpeech(40) + amrSpeech(177)
	got := unpack(t, format(96, "AMR-WB", 0), packet(96, 0, 0, amrOctets(bits+"1111111"))) // padding is ignored
	sid := amrFrame(amrWBBits, 9)
	sid.Kind = payload.SID
	requireSameFrames(t, []payload.Frame{amrFrame(amrWBBits, 0), sid, {Kind: payload.NoData}, amrFrame(amrWBBits, 1)}, got, 0)
	require.Equal(t, uint32(960), got[3].Timestamp)
	require.Equal(t, payload.ModeRequest{Mode: 1, Valid: true}, got[3].ModeRequest)
}

func TestAMRSilenceNeedsNoKind(t *testing.T) {
	speech, sid, none := amrFrame(amrBits, 7), amrFrame(amrBits, 8), payload.Frame{Data: []byte{0x7c}}
	packets := sendAll(t, newTx(t, flowOf(format(96, "AMR;octet-align=1", 40*ms))), speech, speech, sid, none, none, none, none, speech)
	require.Equal(t, "0@0:96/65 1@320:96/7 *2@1120:96/33", headers(packets))
}

func TestAMRModeRequests(t *testing.T) {
	f := format(96, "AMR;mode-set=0,2", 20*ms)
	tx, frame := newTx(t, flowOf(f)), amrFrame(amrBits, 0)
	ask := func(mode uint8) payload.Frame {
		return payload.Frame{Data: frame.Data, ModeRequest: payload.ModeRequest{Mode: mode, Valid: true}}
	}
	var sent []byte
	for _, p := range send(t, tx, frame, ask(0), frame, ask(payload.AnyMode)) {
		sent = append(sent, p.Payload[0]>>4)
	}
	require.Equal(t, []byte{15, 0, 0, 15}, sent)
	for mode := range uint8(16) {
		got := receiveAll(t, newRx(t, flowOf(f)), packet(96, 0, 0, amrOctets(fmt.Sprintf("%04b 0 1111 1", mode))))[0].ModeRequest
		_, err := tx.Packetize(ask(mode))
		if mode == 0 || mode == 2 || mode == 15 {
			require.NoError(t, err)
			require.Equal(t, ask(mode).ModeRequest, got)
		} else {
			requireRefusal(t, err, payload.ErrLimit, "RFC 4867 §4.3.1")
			require.Zero(t, got)
		}
	}
}

func TestAMRModeChanges(t *testing.T) {
	tx := newTx(t, flowOf(format(96, "AMR;mode-set=0,2,4,7;mode-change-period=2;mode-change-neighbor=1", 20*ms)))
	for _, step := range []struct {
		allowed []int
		send    int
	}{
		{[]int{0, 2, 4, 7}, 7}, {[]int{4, 7}, 4}, {[]int{4}, 4}, {[]int{2, 4, 7}, 4}, {[]int{4}, 4},
		{[]int{2, 4, 7}, 2}, {[]int{2}, 8}, {[]int{0, 2, 4, 7}, 7},
	} {
		require.Equal(t, step.allowed, tx.Modes())
		for mode := range 8 {
			if !slices.Contains(step.allowed, mode) {
				_, err := tx.Packetize(amrFrame(amrBits, mode))
				requireRefusal(t, err, payload.ErrLimit, "RFC 4867 §8.1")
			}
		}
		send(t, tx, amrFrame(amrBits, step.send))
	}
	require.Nil(t, newTx(t, flowOf(format(0, "PCMU", 0))).Modes())
}

func TestAMRRedundancyLimits(t *testing.T) {
	f := format(96, "AMR;max-red=40", 20*ms)
	f.MaxBitrate = 12200
	tx := newTx(t, flowOf(f))
	require.Len(t, tx.Modes(), 8)
	requireRefusal(t, tx.SetRedundancy(3), payload.ErrLimit, "RFC 4867 §8.1")
	requireRefusal(t, tx.SetRedundancy(2), payload.ErrLimit, "RFC 3264 §6.1")
	require.NoError(t, tx.SetRedundancy(1))
	require.Equal(t, []int{0, 1, 2}, tx.Modes())
	_, err := tx.Packetize(amrFrame(amrBits, 3))
	requireRefusal(t, err, payload.ErrLimit, "RFC 3264 §6.1")

	f.MaxPayload = 15
	require.Equal(t, []int{0, 1}, newTx(t, flowOf(f)).Modes())
}

func TestAMRRefusals(t *testing.T) {
	flow, one := flowOf(format(96, "AMR/8000/2", 20*ms)), amrFrame(amrBits, 0).Data
	for _, f := range []payload.Frame{
		{}, {Data: one}, {Data: one[:5]}, {Data: slices.Concat(one, one, one)}, {Kind: payload.SID, Data: slices.Concat(one, one)},
	} {
		_, err := newTx(t, flow).Packetize(f)
		requireRefusal(t, err, payload.ErrMalformed, "RFC 4867 §5.3")
	}
	_, err := newTx(t, flow).Packetize(payload.Frame{Data: []byte{0x74, 0x74}})
	requireRefusal(t, err, payload.ErrMalformed, "RFC 4867 §4.3.2")
	for bits, cite := range map[string]string{
		"1111 1111":                       "RFC 4867 §4.5.1",
		"1111 1 0000 1 0 0000 1":          "RFC 4867 §4.5.1",
		"1111 1 1111 1 0 1111 1 00000000": "RFC 4867 §4.5.1",
		"1111 1 1001 1 0 1111 1":          "RFC 4867 §4.3.2",
		"1111 0 1111 1":                   "RFC 4867 §4.3.2",
	} {
		_, err := newRx(t, flow).Depacketize(packet(96, 0, 0, amrOctets(bits)))
		requireRefusal(t, err, payload.ErrMalformed, cite)
	}
	flow.Formats[0].Params, _ = fmtp.Parse("crc=1")
	_, err = payload.NewPacketizer(flow)
	requireRefusal(t, err, payload.ErrNoPacketizer, "RFC 4867 §4.5")
}
