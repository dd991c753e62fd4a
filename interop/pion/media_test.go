package pion

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/pion/rtp"
	"github.com/pion/rtp/codecs"
	"github.com/pion/webrtc/v4"
	"github.com/pion/webrtc/v4/pkg/media"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/agent"
)

// burst is how many samples in a row must come back on each track.
const burst = 25

// A loop is a track that the example echoes.
type loop struct {
	*track
	sent int
}

// send writes a sample that is like no other, and returns it. Those of VP8 take one to four packets.
func (l *loop) send() ([]byte, error) {
	l.sent++
	random := rand.New(rand.NewPCG(uint64(crc32.ChecksumIEEE([]byte(l.ID()))), uint64(l.sent)))
	// One frame of 20 ms (RFC 6716 §3.1).
	data, size := []byte{0xf8}, 20+random.IntN(200)
	if l.Kind() == webrtc.RTPCodecTypeVideo {
		// The start of a key frame of 320×240 (RFC 6386 §9.1).
		data, size = []byte{0x10, 0x02, 0x00, 0x9d, 0x01, 0x2a, 0x40, 0x01, 0xf0, 0x00}, 100+random.IntN(4000)
	}
	for len(data) < size {
		data = append(data, byte(random.Uint32()))
	}
	return data, l.WriteSample(media.Sample{Data: data, Duration: 20 * time.Millisecond})
}

// echoes holds the samples that pion has received, by the sender of the same section.
type echoes struct {
	mu      sync.Mutex
	samples map[*webrtc.RTPSender][][]byte
}

func newEchoes() *echoes { return &echoes{samples: map[*webrtc.RTPSender][][]byte{}} }

// collect reads a track to its end, with pion's depacketizers.
func (e *echoes) collect(remote *webrtc.TrackRemote, receiver *webrtc.RTPReceiver) {
	var depacketizer rtp.Depacketizer = &codecs.OpusPacket{}
	if remote.Kind() == webrtc.RTPCodecTypeVideo {
		depacketizer = &codecs.VP8Packet{}
	}
	sender := receiver.RTPTransceiver().Sender()
	var sample []byte
	for {
		packet, _, err := remote.ReadRTP()
		if err != nil {
			return
		}
		if depacketizer.IsPartitionHead(packet.Payload) {
			sample = nil
		}
		part, err := depacketizer.Unmarshal(packet.Payload)
		if err != nil {
			part = []byte(err.Error()) // which equals nothing that was sent
		}
		sample = append(sample, part...)
		if depacketizer.IsPartitionTail(packet.Marker, packet.Payload) {
			e.mu.Lock()
			e.samples[sender] = append(e.samples[sender], sample)
			e.mu.Unlock()
		}
	}
}

// after returns what has come back on a loop since the sample first, and whether that one has.
func (e *echoes) after(l *loop, first []byte) ([][]byte, bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	all := e.samples[l.sender]
	i := slices.IndexFunc(all, func(sample []byte) bool { return bytes.Equal(sample, first) })
	return slices.Clone(all[i+1:]), i >= 0
}

// requireEcho has a burst come back on each track's own section, whole and in order.
func (c *call) requireEcho(after string) {
	c.t.Helper()
	agent.Until(c.t, "a connection after "+after, func() bool { return c.ConnectionState() == webrtc.PeerConnectionStateConnected })
	for _, l := range c.loops {
		what := fmt.Sprintf("the echo of %q after %s", l.ID(), after)
		last := c.prime(l, what)
		var sent [][]byte
		for range burst {
			sample, err := l.send()
			require.NoError(c.t, err)
			sent = append(sent, sample)
			// One at a time, so that no socket's buffer overflows.
			c.waitFor(l, sample, what)
		}
		got, _ := c.echoes.after(l, last)
		require.Equal(c.t, sent, got, what)
	}
}

// prime sends until something comes back, as samples are lost until both ends
// have set the track up. It returns the last that it sent, once that is back too.
func (c *call) prime(l *loop, what string) []byte {
	c.t.Helper()
	var sent [][]byte
	agent.Until(c.t, "the start of "+what, func() bool {
		sample, err := l.send()
		require.NoError(c.t, err)
		sent = append(sent, sample)
		return slices.ContainsFunc(sent, func(sample []byte) bool { return c.hasEchoed(l, sample) })
	})
	last := sent[len(sent)-1]
	c.waitFor(l, last, what)
	return last
}

func (c *call) hasEchoed(l *loop, sample []byte) bool {
	_, ok := c.echoes.after(l, sample)
	return ok
}

func (c *call) waitFor(l *loop, sample []byte, what string) {
	c.t.Helper()
	agent.Until(c.t, fmt.Sprintf("sample %d in %s", l.sent, what), func() bool { return c.hasEchoed(l, sample) })
}
