package payload_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
)

const (
	ms       = time.Millisecond
	testSSRC = 0xABCD1234
)

// format makes a negotiated format from a codec spec.
func format(payloadType uint8, spec string, packetTime time.Duration) payload.Format {
	f, err := mediatype.Builtin().Parse(spec)
	if err != nil {
		panic(err)
	}
	return payload.Format{Mapping: mediatype.Mapping{PayloadType: payloadType, Format: f}, PacketTime: packetTime}
}

func flowOf(formats ...payload.Format) payload.Flow {
	return payload.Flow{Formats: formats, SSRC: testSSRC}
}

// newTx returns a packetizer that starts at sequence number 0 and timestamp 0.
func newTx(t testing.TB, flow payload.Flow, opts ...payload.Option) *payload.Packetizer {
	t.Helper()
	tx, err := payload.NewPacketizer(flow, append([]payload.Option{payload.StartAt(0, 0)}, opts...)...)
	require.NoError(t, err)
	return tx
}

func newRx(t testing.TB, flow payload.Flow, opts ...payload.Option) *payload.Depacketizer {
	t.Helper()
	rx, err := payload.NewDepacketizer(flow, opts...)
	require.NoError(t, err)
	return rx
}

func fill(value, size int) []byte { return bytes.Repeat([]byte{byte(value)}, size) }

// media returns a frame of size octets that all hold value.
func media(value, size int) payload.Frame { return payload.Frame{Data: fill(value, size)} }

// numbered returns frames that hold 1, 2 and so on.
func numbered(count, size int) []payload.Frame {
	frames := make([]payload.Frame, count)
	for i := range frames {
		frames[i] = media(i+1, size)
	}
	return frames
}

func packet(payloadType uint8, seq uint16, timestamp uint32, parts ...[]byte) *rtp.Packet {
	return &rtp.Packet{
		Header:  rtp.Header{Version: 2, PayloadType: payloadType, SequenceNumber: seq, Timestamp: timestamp, SSRC: testSSRC},
		Payload: bytes.Join(parts, nil),
	}
}

func clonePackets(packets []*rtp.Packet) (clones []*rtp.Packet) {
	for _, p := range packets {
		clones = append(clones, p.Clone())
	}
	return clones
}

func cloneFrames(frames []payload.Frame) (clones []payload.Frame) {
	for _, f := range frames {
		f.Data = bytes.Clone(f.Data)
		clones = append(clones, f)
	}
	return clones
}

// send packetizes frames without flushing.
func send(t testing.TB, tx *payload.Packetizer, frames ...payload.Frame) (all []*rtp.Packet) {
	t.Helper()
	for _, f := range frames {
		packets, err := tx.Packetize(f)
		require.NoError(t, err)
		all = append(all, clonePackets(packets)...)
	}
	return all
}

func sendAll(t testing.TB, tx *payload.Packetizer, frames ...payload.Frame) []*rtp.Packet {
	t.Helper()
	packets := send(t, tx, frames...)
	return append(packets, clonePackets(tx.Flush())...)
}

// receive depacketizes packets without flushing. It wipes each payload afterwards,
// as a host that reuses its read buffer would.
func receive(t testing.TB, rx *payload.Depacketizer, packets ...*rtp.Packet) (all []payload.Frame) {
	t.Helper()
	for _, p := range clonePackets(packets) {
		frames, err := rx.Depacketize(p)
		require.NoError(t, err)
		clear(p.Payload)
		all = append(all, cloneFrames(frames)...)
	}
	return all
}

func receiveAll(t testing.TB, rx *payload.Depacketizer, packets ...*rtp.Packet) []payload.Frame {
	t.Helper()
	frames := receive(t, rx, packets...)
	return append(frames, cloneFrames(rx.Flush())...)
}

// sketch writes frames briefly: the first octet of media, or the kind; "*" starts
// a talkspurt and "(40ms)" is a silence.
func sketch(frames []payload.Frame) string {
	var words []string
	for _, f := range frames {
		if f.Gap > 0 {
			words = append(words, fmt.Sprintf("(%v)", f.Gap))
		}
		word := strings.ReplaceAll(f.Kind.String(), " ", "-")
		if f.Kind == payload.Media {
			word = fmt.Sprint(f.Data[0])
		}
		if f.Talkspurt {
			word = "*" + word
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

// headers writes each packet as sequence@timestamp:type/size, with "*" for the marker.
func headers(packets []*rtp.Packet) string {
	var words []string
	for _, p := range packets {
		word := fmt.Sprintf("%d@%d:%d/%d", p.SequenceNumber, p.Timestamp, p.PayloadType, len(p.Payload))
		if p.Marker {
			word = "*" + word
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

// unpack returns the frames of one packet as they were sent.
func unpack(t testing.TB, f payload.Format, p *rtp.Packet) []payload.Frame {
	t.Helper()
	unpacker, err := payload.Setup{Format: f}.NewUnpacker()
	require.NoError(t, err)
	frames, err := unpacker.Unpack(nil, p)
	require.NoError(t, err)
	return frames
}

// contents sketches what each packet carries.
func contents(t testing.TB, f payload.Format, packets []*rtp.Packet) (all []string) {
	t.Helper()
	for _, p := range packets {
		all = append(all, sketch(unpack(t, f, p)))
	}
	return all
}

func requireRefusal(t testing.TB, err, cause error, cite string) {
	t.Helper()
	require.ErrorIs(t, err, cause)
	var refusal *payload.Error
	require.ErrorAs(t, err, &refusal)
	require.Equal(t, cite, refusal.Cite, err)
}
