package payload_test

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/payload"
)

const startCode = "\x00\x00\x00\x01"

// videoCases give each format's key picture with a body of the given size.
var videoCases = map[string]func(size int) []byte{
	"H264/90000;packetization-mode=1": func(size int) []byte {
		return append([]byte(startCode+"\x67\x42"+startCode+"\x68\xce"+startCode+"\x65\x88"), fill(7, size)...)
	},
	"H265/90000": func(size int) []byte {
		return append([]byte(startCode+"\x40\x01\x0c"+startCode+"\x42\x01\x01"+startCode+"\x26\x01\xaf"), fill(7, size)...)
	},
	"VP8/90000": func(size int) []byte { return fill(6, size) },
	"VP9/90000": func(size int) []byte { return append([]byte("\x82\x49\x83\x42\x00\x13\xf0\x0e\xf0"), fill(7, size)...) },
	"AV1/90000": func(size int) []byte {
		return append(binary.AppendUvarint([]byte("\x12\x00\x0a\x02\x01\x02\x32"), uint64(size)), fill(7, size)...)
	},
}

func rtxFormat(payloadType, original uint8) payload.Format {
	f := format(payloadType, "rtx/90000", 0)
	f.Format = f.Wrapping(format(original, "VP8/90000", 0).Mapping)
	return f
}

func videoFlow(spec string) payload.Flow {
	f := format(96, spec, 0)
	f.MaxPayload = 100
	flow := flowOf(f, rtxFormat(97, 96), format(98, "red/90000", 0), rtxFormat(99, 98))
	flow.RepairSSRC = 77
	return flow
}

func eachVideo(t *testing.T, test func(t *testing.T, flow payload.Flow, picture func(int) []byte)) {
	for spec, picture := range videoCases {
		t.Run(spec, func(t *testing.T) { test(t, videoFlow(spec), picture) })
	}
}

func pictures(count int, data []byte) []payload.Frame {
	return slices.Repeat([]payload.Frame{{Data: data, Duration: time.Second / 30}}, count)
}

// outline writes P for a frame that is the picture, L for a lost one, and ? for any other.
func outline(frames []payload.Frame, picture []byte) (text string) {
	for _, f := range frames {
		switch {
		case f.Kind == payload.Lost:
			text += "L"
		case bytes.Equal(f.Data, picture):
			text += "P"
		default:
			text += "?"
		}
	}
	return text
}

func TestPicturesOfEverySize(t *testing.T) {
	eachVideo(t, func(t *testing.T, flow payload.Flow, picture func(int) []byte) {
		tx, rx := newTx(t, flow), newRx(t, flow)
		for size := 1; size < 400; size++ {
			packets := send(t, tx, pictures(1, picture(size))...)
			for i, p := range packets {
				require.LessOrEqual(t, len(p.Payload), 98, "rtx needs 2 octets")
				require.Equal(t, i == len(packets)-1, p.Marker)
				require.EqualValues(t, 3000*(size-1), p.Timestamp)
			}
			require.Equal(t, "P", outline(receive(t, rx, packets...), picture(size)), size)
		}
	})
}

func TestEchoKeepsPictureSteps(t *testing.T) {
	eachVideo(t, func(t *testing.T, flow payload.Flow, picture func(int) []byte) {
		var sent []*rtp.Packet
		tx := newTx(t, flow)
		for _, timestamp := range []uint32{0, 9001, 2999, 6007, 900000} {
			for _, p := range send(t, tx, payload.Frame{Data: picture(300)}) {
				p.Timestamp, sent = timestamp, append(sent, p)
			}
		}
		require.Equal(t, sent, send(t, newTx(t, flow), receive(t, newRx(t, flow), sent...)...))

		frames := receiveAll(t, newRx(t, flow), slices.Delete(sent, len(sent)/2, len(sent)/2+1)...)
		require.Equal(t, "PPLPP", outline(frames, picture(300)))
		echo := send(t, newTx(t, flow), frames...)
		require.EqualValues(t, 900000, echo[len(echo)-1].Timestamp)
	})
}

func TestPicturesSurviveReordering(t *testing.T) {
	eachVideo(t, func(t *testing.T, flow payload.Flow, picture func(int) []byte) {
		packets := send(t, newTx(t, flow, payload.StartAt(65500, 0)), pictures(4, picture(9000))...)
		packets[0], packets[5] = packets[5], packets[0]
		rest := packets[6:]
		rand.New(rand.NewPCG(1, 2)).Shuffle(len(rest), func(i, j int) { rest[i], rest[j] = rest[j], rest[i] })
		packets[1], packets[5] = packets[5], packets[1]
		require.Equal(t, "PPPP", outline(receive(t, newRx(t, flow), packets...), picture(9000)))
	})
}

func TestAnyMissingPacketLosesItsPictureAlone(t *testing.T) {
	eachVideo(t, func(t *testing.T, flow payload.Flow, picture func(int) []byte) {
		packets := send(t, newTx(t, flow), pictures(14, picture(300))...)
		n := len(packets) / 14
		for i := n; i <= 2*n; i++ {
			from, to := i, i+1
			if i == 2*n { // the whole picture
				from, to = n, 2*n
			}
			frames := receive(t, newRx(t, flow), slices.Delete(slices.Clone(packets), from, to)...)
			require.Equal(t, "PLPPPPPPPPPPPP", outline(frames, picture(300)), i)
		}
	})
}

func TestRetransmissionPaddingAndRED(t *testing.T) {
	eachVideo(t, func(t *testing.T, flow payload.Flow, picture func(int) []byte) {
		tx, rx := newTx(t, flow), newRx(t, flow)
		packets := send(t, tx, pictures(2, picture(300))...)
		for _, p := range packets[2:] {
			p.SequenceNumber++
			p.PayloadType, p.Payload = 98, append([]byte{96}, p.Payload...)
		}
		first, err := tx.Retransmit(packets[1])
		require.NoError(t, err)
		require.Equal(t, append([]byte{0, 1}, packets[1].Payload...), first.Payload)
		second, err := tx.Retransmit(packets[3])
		require.NoError(t, err)
		require.Equal(t, []uint32{97, 99, 77, 1},
			[]uint32{uint32(first.PayloadType), uint32(second.PayloadType), first.SSRC, uint32(second.SequenceNumber - first.SequenceNumber)})

		probe := packet(97, 5000, 0)
		probe.SSRC = 77
		arrivals := slices.Concat([]*rtp.Packet{probe, second, packets[0], packet(96, 2, 0), packets[2], probe}, packets[4:], []*rtp.Packet{second, first, first})
		require.Equal(t, "PP", outline(receive(t, rx, arrivals...), picture(300)))
		require.Equal(t, payload.Stats{Packets: uint64(len(arrivals)), Duplicates: 1, Late: 1, Frames: 2}, rx.Stats())

		_, err = tx.Retransmit(packet(0, 0, 0))
		requireRefusal(t, err, payload.ErrNoPacketizer, "RFC 4588 §8.1")
		_, err = rx.Depacketize(packet(97, 0, 0, fill(1, 1)))
		requireRefusal(t, err, payload.ErrMalformed, "RFC 4588 §4")
		require.ErrorIs(t, tx.SetRedundancy(1), payload.ErrLimit)
	})
}

func TestH264Mode0(t *testing.T) {
	tx := newTx(t, videoFlow("H264/90000"))
	picture := videoCases["H264/90000;packetization-mode=1"]
	_, err := tx.Packetize(payload.Frame{Data: picture(97)})
	requireRefusal(t, err, payload.ErrLimit, "RFC 6184 §6.2")
	require.Equal(t, []string{"\x67\x42", "\x68\xce", "\x65\x88" + string(fill(7, 96))}, payloadsOf(send(t, tx, payload.Frame{Data: picture(96)})))
}

func payloadsOf(packets []*rtp.Packet) (all []string) {
	for _, p := range packets {
		all = append(all, string(p.Payload))
	}
	return all
}

func TestPictureIDsGoOnThroughHold(t *testing.T) {
	for spec, want := range map[string][]string{
		"VP8/90000": {"\x90\x80\xff\xff\x88", "\x90\x80\x80\x00\x88"}, // RFC 7741 §4.2
		"VP9/90000": {"\xcd\xff\xff\x88", "\xcd\x80\x00\x88"},         // RFC 9628 §4.2; it shows an existing frame
	} {
		tx := newTx(t, videoFlow(spec), payload.StartAt(0x7fff, 0))
		packets := send(t, tx, media(0x88, 1))
		for _, flow := range []payload.Flow{{}, videoFlow(spec)} {
			_, err := tx.Update(flow)
			require.NoError(t, err)
		}
		require.Equal(t, want, payloadsOf(append(packets, send(t, tx, media(0x88, 1))...)))
	}
}

func TestVP9LayersBecomeASuperframe(t *testing.T) {
	upper := packet(96, 1, 0, []byte("\x2c\x03\x00bc"))
	upper.Marker = true
	frames := receive(t, newRx(t, videoFlow("VP9/90000")), packet(96, 0, 0, []byte("\x2c\x00\x00a")), upper)
	require.Equal(t, "P", outline(frames, []byte("abc\xd9\x01\x00\x00\x00\x02\x00\x00\x00\xd9")))
}

func TestPicturesThatPionWouldDropAreRefused(t *testing.T) {
	for spec, all := range map[string][]string{
		"H264/90000": {"", "\x65\x88", startCode, startCode + "\x09\x10", startCode + "\x7c\x01", startCode + "\xe5\x01"},
		"H265/90000": {startCode + "\x26", startCode + "\x62\x01\x01"},
		"VP9/90000":  {"\x00", "\x82\x49"},
		"AV1/90000":  {"\x12\x00", "\x32\x05\x01", "\x32\x01\x01\x80"},
	} {
		for _, data := range all {
			_, err := newTx(t, videoFlow(spec)).Packetize(payload.Frame{Data: []byte(data)})
			require.ErrorIs(t, err, payload.ErrMalformed, "%s %q", spec, data)
		}
	}
	for spec, params := range map[string]string{"H264/90000": "packetization-mode=2", "H265/90000": "sprop-max-don-diff=1"} {
		flow := videoFlow(spec)
		list, err := fmtp.Parse(params)
		require.NoError(t, err)
		flow.Formats[0].Params = list
		_, err = payload.NewPacketizer(flow)
		require.ErrorIs(t, err, payload.ErrNoPacketizer, spec)
	}
}

func TestEndlessPictureIsGivenUp(t *testing.T) {
	rx := newRx(t, videoFlow("H264/90000"))
	frames := receive(t, rx, packet(96, 0, 0, []byte("\x7c\x85\x88")))
	for seq := range uint16(300) {
		frames = append(frames, receive(t, rx, packet(96, 1+seq, 0, []byte("\x7c\x05"), fill(1, 60000)))...)
	}
	require.Equal(t, "L", outline(frames, nil))
}

func FuzzVideo(f *testing.F) {
	for _, picture := range videoCases {
		f.Add(picture(120))
	}
	f.Add([]byte("\x03\x00\x7c\x85\x88\x03\x81\x7c\x45\x01"))
	f.Fuzz(func(t *testing.T, data []byte) {
		for spec := range videoCases {
			flow := videoFlow(spec)
			if packets, err := newTx(t, flow).Packetize(payload.Frame{Data: data}); err == nil {
				require.NotEmpty(t, packets, spec)
				require.Len(t, receiveAll(t, newRx(t, flow), packets...), 1, spec)
			}
			rx := newRx(t, flow)
			for rest := data; len(rest) > 2; { // a size, flags and a payload
				size, flags := min(int(rest[0]), len(rest)-2), rest[1]
				p := packet(96+flags>>4&3, uint16(flags&15), uint32(flags&64)*1000, rest[2:2+size])
				p.Marker, rest = flags&128 != 0, rest[2+size:]
				if _, err := rx.Depacketize(p); err != nil {
					require.ErrorAs(t, err, new(*payload.Error))
				}
			}
			rx.Flush()
		}
	})
}

func TestAV1UnitsOfManyOBUs(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		flow := videoFlow("AV1/90000")
		flow.Formats[0].MaxPayload = 18 + random.IntN(250)
		unit := []byte("\x12\x00")
		for range 1 + random.IntN(7) {
			header := []string{"\x0a", "\x2a", "\x32", "\x36\x00", "\x36\x28"}[random.IntN(5)]
			size := random.IntN(1 << random.IntN(10))
			unit = append(binary.AppendUvarint(append(unit, header...), uint64(size)), fill(7, size)...)
		}
		packets := send(t, newTx(t, flow), payload.Frame{Data: unit})
		for _, p := range packets {
			require.LessOrEqual(t, len(p.Payload), flow.Formats[0].MaxPayload-2)
		}
		require.Equal(t, "P", outline(receive(t, newRx(t, flow), packets...), unit), "%x", unit)
	}
}
