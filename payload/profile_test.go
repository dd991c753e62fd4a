package payload_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

func profileCase(spec string, packetTime time.Duration, frame func(*rand.Rand) payload.Frame) formatCase {
	return formatCase{name: spec, flow: flowOf(format(96, spec, packetTime)), frame: frame}
}

// profileFrame generates frames whose octet at has value in the bits of mask.
func profileFrame(size, at int, mask, value byte) func(*rand.Rand) payload.Frame {
	return func(r *rand.Rand) payload.Frame {
		f := randomFrame(size)(r)
		f.Data[at] = f.Data[at]&^mask | value
		return f
	}
}

func g723Frame(r *rand.Rand) payload.Frame {
	header := r.IntN(3)
	f := profileFrame([]int{24, 20, 4}[header], 0, 3, byte(header))(r)
	if header == 2 {
		f.Kind = payload.SID
	}
	return f
}

func g729Frame(size int) func(*rand.Rand) payload.Frame {
	return func(r *rand.Rand) payload.Frame {
		f := randomFrame(size, size, size, 2)(r)
		if len(f.Data) == 2 {
			f.Kind = payload.SID
		}
		return f
	}
}

var _ = addCases(
	profileCase("G722", 0, randomFrame(160)),
	profileCase("G726-16", 0, randomFrame(40)), profileCase("AAL2-G726-16", 0, randomFrame(40)),
	profileCase("G726-24", 0, randomFrame(60)), profileCase("AAL2-G726-24", 0, randomFrame(60)),
	profileCase("G726-32", 0, randomFrame(80)), profileCase("AAL2-G726-32", 0, randomFrame(80)),
	profileCase("G726-40", 0, randomFrame(100)), profileCase("AAL2-G726-40", 0, randomFrame(100)),
	profileCase("G728", 10*ms, randomFrame(5)),
	profileCase("GSM", 40*ms, profileFrame(33, 0, 0xF0, 0xD0)),
	profileCase("GSM-EFR", 0, profileFrame(31, 0, 0xF0, 0xC0)),
	profileCase("LPC", 60*ms, randomFrame(14)),
	profileCase("L8/8000/2", 0, randomFrame(320)),
	profileCase("L16/44100", 10*ms, randomFrame(882)),
	profileCase("L16/8000/6", 10*ms, randomFrame(960)),
	profileCase("DVI4/22050", 0, profileFrame(224, 3, 0xFF, 0)),
	profileCase("VDVI/8000", 0, profileFrame(84, 3, 0xFF, 0)),
	profileCase("G723", 90*ms, g723Frame),
	profileCase("G729", 0, g729Frame(10)), profileCase("G729D", 30*ms, g729Frame(8)), profileCase("G729E", 40*ms, g729Frame(15)),
)

func profileSID(value, size int) payload.Frame {
	return payload.Frame{Kind: payload.SID, Data: fill(value, size)}
}

func TestProfilePackets(t *testing.T) {
	type frames = []payload.Frame
	for _, c := range []struct {
		spec            string
		ptime, maxptime time.Duration
		mtu             int
		frames          frames
		want            string
	}{
		{spec: "G722", frames: frames{media(1, 400)}, want: "0@0:96/160 1@160:96/160 2@320:96/80"},
		{spec: "G726-16", frames: frames{media(1, 41)}, want: "0@0:96/40 1@160:96/1"},
		{spec: "G726-24", mtu: 50, frames: frames{media(1, 60)}, want: "0@0:96/48 1@128:96/12"},
		{spec: "G726-32", frames: frames{media(1, 81)}, want: "0@0:96/80 1@160:96/1"},
		{spec: "AAL2-G726-40", frames: frames{media(1, 105)}, want: "0@0:96/100 1@160:96/5"},
		{spec: "G728", frames: numbered(9, 5), want: "0@0:96/40 1@160:96/5"},
		{spec: "GSM", ptime: 50 * ms, frames: frames{media(0xD0, 99)}, want: "0@0:96/66 1@320:96/33"},
		{spec: "L16/48000/6", frames: frames{media(1, 2400)}, want: "0@0:96/1452 1@121:96/948"},
		{spec: "L8/11025", maxptime: 20 * ms, frames: frames{media(1, 221)}, want: "0@0:96/220 1@220:96/1"},
		{spec: "DVI4", frames: frames{media(1, 124), media(1, 5)}, want: "0@0:96/124 1@240:96/5"},
		{spec: "G723", frames: frames{media(0, 24), media(1, 20)}, want: "0@0:96/24 1@240:96/20"},
		{spec: "G723", ptime: 90 * ms, mtu: 45, frames: frames{media(0, 48), media(1, 20)}, want: "0@0:96/24 1@240:96/44"},
		{
			spec: "G723", ptime: 120 * ms, frames: frames{media(1, 20), profileSID(2, 4), profileSID(2, 4), media(0, 24)},
			want: "0@0:96/28 *1@720:96/24",
		},
		{
			spec: "G729", ptime: 40 * ms, frames: frames{media(1, 10), profileSID(2, 2), profileSID(2, 2), media(1, 10)},
			want: "0@0:96/12 1@160:96/2 *2@240:96/10",
		},
		{spec: "G729E", ptime: 40 * ms, frames: frames{media(1, 32), media(1, 15)}, want: "0@0:96/32 *1@240:96/15"},
		{spec: "G729D", ptime: 40 * ms, maxptime: 20 * ms, frames: frames{media(1, 24)}, want: "0@0:96/16 1@160:96/8"},
	} {
		f := format(96, c.spec, c.ptime)
		f.MaxPacketTime, f.MaxPayload = c.maxptime, c.mtu
		require.Equal(t, c.want, headers(sendAll(t, newTx(t, flowOf(f)), c.frames...)), c.spec)
	}
}

func TestProfileMalformed(t *testing.T) {
	for _, c := range []struct {
		spec, section string
		data          []byte
	}{
		{"G722/8000/2", "4.3", fill(0, 3)},
		{"L16/8000/2", "4.3", fill(0, 6)},
		{"G726-24", "4.5.4", fill(0, 4)},
		{"AAL2-G726-40", "4.5.4", fill(0, 8)},
		{"G728", "4.5.5", fill(0, 6)},
		{"GSM", "4.5.8.1", fill(0xD0, 32)},
		{"GSM", "4.5.8.1", slices.Concat(fill(0xD0, 33), fill(0xC0, 33))},
		{"GSM-EFR", "4.5.9", fill(0xD0, 31)},
		{"LPC", "4.5.12", fill(0, 15)},
		{"DVI4", "4.5.1", fill(0, 3)},
		{"VDVI", "4.5.1", fill(0, 3)},
		{"G723", "4.5.3", fill(3, 24)},
		{"G723", "4.5.3", fill(0, 44)},
		{"G729", "4.5.6", fill(0, 14)},
		{"G729D", "4.5.7", fill(0, 9)},
		{"G729E", "4.5.7", fill(0, 10)},
	} {
		flow := flowOf(format(96, c.spec, 0))
		tx := newTx(t, flow)
		_, err := tx.Packetize(payload.Frame{Data: c.data})
		requireRefusal(t, err, payload.ErrMalformed, "RFC 3551 §"+c.section)
		require.Empty(t, tx.Flush(), c.spec)
		_, err = newRx(t, flow).Depacketize(packet(96, 0, 0, c.data))
		requireRefusal(t, err, payload.ErrMalformed, "RFC 3551 §"+c.section)
	}
	tx := newTx(t, flowOf(format(4, "G723", 0)))
	for _, f := range []payload.Frame{{}, profileSID(0, 24), profileSID(0, 4)} {
		_, err := tx.Packetize(f)
		requireRefusal(t, err, payload.ErrMalformed, "RFC 3551 §4.5.3")
	}
}

func TestProfileLimitsBindOnlyTheSender(t *testing.T) {
	for _, c := range []struct {
		spec, cite, received string
		frame                payload.Frame
	}{
		{"G729;annexb=no", "RFC 7261 §3.1", "SID", profileSID(1, 2)},
		{"G729D;annexb=no", "RFC 7261 §3.1", "1 SID", media(1, 10)},
		{"G723;annexa=no", "RFC 7261 §3.1", "SID", profileSID(2, 4)},
		{"G723;bitrate=5.3", "RFC 3551 §4.5.3", "4", media(4, 24)},
		{"G723;bitrate=6.3", "RFC 3551 §4.5.3", "1", media(1, 20)},
		{"DVI4", "RFC 8866 §6.5", "1", media(1, 125)},
		{"DVI4/96000", "", "1", media(1, 201)},
		{"VDVI/96000", "", "255", media(255, 201)},
	} {
		f := format(96, c.spec, 0)
		f.MaxPacketTime, f.MaxPayload = 30*ms, 200
		_, err := newTx(t, flowOf(f)).Packetize(c.frame)
		requireRefusal(t, err, payload.ErrLimit, c.cite)
		require.Equal(t, c.received, sketch(unpack(t, f, packet(96, 0, 0, c.frame.Data))), c.spec)
	}
	for spec, mtu := range map[string]int{"G723": 23, "G729": 9, "DVI4": 4, "VDVI": 4} {
		f := format(96, spec, 0)
		f.MaxPayload = mtu
		_, err := payload.NewPacketizer(flowOf(f))
		requireRefusal(t, err, payload.ErrLimit, "")
	}
}

func TestG723ReceivesAnyMix(t *testing.T) {
	got := unpack(t, format(4, "G723", 0), packet(4, 0, 100, fill(4, 24), fill(2, 4), fill(5, 20)))
	require.Equal(t, "4 SID *5", sketch(got))
	require.Equal(t, payload.Frame{Data: fill(5, 20), Duration: 30 * ms, Timestamp: 580, PayloadType: 4, Talkspurt: true}, got[2])
}

func TestDVI4Header(t *testing.T) {
	f := format(5, "DVI4", 0)
	block := []byte{1, 2, 3, 4, 0x56}
	require.Equal(t, []byte{1, 2, 3, 0, 0x56}, sendAll(t, newTx(t, flowOf(f)), payload.Frame{Data: block})[0].Payload)
	require.Equal(t, []payload.Frame{{Data: block, Duration: ms / 4, PayloadType: 5}}, unpack(t, f, packet(5, 0, 0, block)))
	require.Empty(t, unpack(t, f, packet(5, 0, 0, block[:4])))
}

// profileBits turns binary digits into octets, and ignores spaces.
func profileBits(digits string) (octets []byte) {
	for group := range slices.Chunk(bytes.ReplaceAll([]byte(digits), []byte(" "), nil), 8) {
		var octet byte
		for _, digit := range group {
			octet = octet<<1 | (digit - '0')
		}
		octets = append(octets, octet)
	}
	return octets
}

func TestVDVIPatterns(t *testing.T) {
	f, header := format(96, "VDVI", 0), []byte{1, 2, 3, 0}
	for _, c := range []struct {
		codewords []byte
		samples   time.Duration
		bits      string
	}{
		{
			[]byte{0x01, 0x23, 0x45, 0x67, 0x89, 0xAB, 0xCD, 0xEF}, 16,
			"00 010 1100 11100 111100 1111100 11111100 11111110 10 011 1101 11101 111101 1111101 11111101 11111111 11",
		},
		{[]byte{0xFF}, 2, "11111111 11111111"},
		{[]byte{0x15}, 2, "010 1111100 111111"},
		{[]byte{0x01, 0x20}, 3, "00 010 1100 1111111"},
	} {
		frame := payload.Frame{Data: slices.Concat(header, c.codewords), Duration: c.samples * ms / 8, PayloadType: 96}
		want := packet(96, 0, 0, header, profileBits(c.bits))
		sent := sendAll(t, newTx(t, flowOf(f)), frame, frame)
		require.Equal(t, want.Payload, sent[0].Payload)
		require.EqualValues(t, c.samples, sent[1].Timestamp)
		require.Equal(t, []payload.Frame{frame}, unpack(t, f, want))
	}
	for _, bits := range []string{"00 00 010 0", "00 010 110", "00 00 00 01"} {
		_, err := newRx(t, flowOf(f)).Depacketize(packet(96, 0, 0, header, profileBits(bits)))
		requireRefusal(t, err, payload.ErrMalformed, "RFC 3551 §4.5.17")
	}
}

// The codewords count up from 1, laid out as in the figures of RFC 3551 §4.5.4.
func TestG726BitOrders(t *testing.T) {
	for bits, c := range map[int]struct{ rtp, aal2 string }{
		2: {"00 11 10 01", "01 10 11 00"},
		3: {"11 010 001  0 101 100 0  000 111 11", "001 010 011 100 101 110 111 000"},
		4: {"0010 0001  0100 0011", "0001 0010 0011 0100"},
		5: {"010 00001  0 00011 00  0101 0010  11 00110 0  01000 001", "00001 00010 00011 00100 00101 00110 00111 01000"},
	} {
		data := bytes.Repeat(profileBits(c.rtp), 3)
		require.NoError(t, payload.G726ToAAL2(data, bits))
		require.Equal(t, bytes.Repeat(profileBits(c.aal2), 3), data, bits)
		require.NoError(t, payload.G726FromAAL2(data, bits))
		require.Equal(t, bytes.Repeat(profileBits(c.rtp), 3), data, bits)
		require.Zero(t, testing.AllocsPerRun(5, func() { _, _ = payload.G726ToAAL2(data, bits), payload.G726FromAAL2(data, bits) }))
	}
	for _, convert := range []func([]byte, int) error{payload.G726ToAAL2, payload.G726FromAAL2} {
		require.NoError(t, convert(nil, 3))
		for _, bits := range []int{0, 1, 3, 5, 6} {
			data := []byte{1, 2, 3, 4}
			requireRefusal(t, convert(data, bits), payload.ErrMalformed, "RFC 3551 §4.5.4")
			require.Equal(t, []byte{1, 2, 3, 4}, data)
		}
	}
}
