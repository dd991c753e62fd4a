package media

import (
	"bytes"
	"math/rand/v2"
	"net/netip"
	"strings"
	"testing"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// A call is the two ends of a negotiated stream.
type call struct {
	sender, receiver negotiate.Stream
}

// dial runs an offer and its answer, as text, between two sessions with one policy.
func dial(t *testing.T, opts ...policy.Option) call {
	t.Helper()
	pol, err := policy.New(opts...)
	require.NoError(t, err)
	caller := negotiate.NewSession(pol, negotiate.At(netip.MustParseAddrPort("127.0.0.1:5004")))
	callee := negotiate.NewSession(pol, negotiate.At(netip.MustParseAddrPort("127.0.0.1:6004")))

	offer, err := caller.Offer()
	require.NoError(t, err)
	answer, err := callee.Answer(parse(t, offer.Bytes()))
	require.NoError(t, err)
	require.NoError(t, caller.Accept(parse(t, answer.Bytes())))
	return call{sender: caller.Streams()[0], receiver: callee.Streams()[0]}
}

func parse(t *testing.T, text []byte) *negotiate.Description {
	t.Helper()
	description, err := negotiate.Parse(text)
	require.NoError(t, err)
	return description
}

// format returns the negotiated format of that name.
func (c call) format(t *testing.T, name string) payload.Format {
	t.Helper()
	for _, format := range c.sender.Send.Formats {
		if strings.EqualFold(format.Name, name) {
			return format
		}
	}
	require.FailNow(t, "not negotiated", "%s; dropped: %v", name, c.sender.Dropped)
	return payload.Format{}
}

// packetizer starts just before the sequence number and the timestamp wrap.
func (c call) packetizer(t *testing.T) *payload.Packetizer {
	t.Helper()
	tx, err := c.sender.NewPacketizer(payload.StartAt(1<<16-3, 1<<32-500))
	require.NoError(t, err)
	return tx
}

// send returns every packet that the frames make.
func send(t *testing.T, tx *payload.Packetizer, frames []payload.Frame) []*rtp.Packet {
	t.Helper()
	var packets []*rtp.Packet
	keep := func(batch []*rtp.Packet) {
		for _, packet := range batch {
			packets = append(packets, packet.Clone())
		}
	}
	for i, frame := range frames {
		batch, err := tx.Packetize(frame)
		require.NoError(t, err, "frame %d", i)
		keep(batch)
	}
	keep(tx.Flush())
	return packets
}

// receive returns every frame of the packets.
func (c call) receive(t *testing.T, packets []*rtp.Packet) []payload.Frame {
	t.Helper()
	rx, err := c.receiver.NewDepacketizer()
	require.NoError(t, err)
	var frames []payload.Frame
	keep := func(batch []payload.Frame) {
		for _, frame := range batch {
			frame.Data = bytes.Clone(frame.Data)
			frames = append(frames, frame)
		}
	}
	for i, packet := range packets {
		batch, err := rx.Depacketize(packet)
		require.NoError(t, err, "packet %d", i)
		keep(batch)
	}
	keep(rx.Flush())
	return frames
}

func asFrames(data [][]byte) []payload.Frame {
	frames := make([]payload.Frame, len(data))
	for i := range data {
		frames[i].Data = data[i]
	}
	return frames
}

func dataOf(frames []payload.Frame) [][]byte {
	data := make([][]byte, len(frames))
	for i := range frames {
		data[i] = frames[i].Data
	}
	return data
}

// noise returns n octets that are the same in every run.
func noise(n int) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data) // it never fails
	return data
}
