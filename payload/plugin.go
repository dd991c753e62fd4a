package payload

import (
	"time"

	"github.com/pion/rtp"
)

const rtpVersion = 2

// Setup is what a [Packer] or an [Unpacker] is built from.
type Setup struct {
	// Format is the payload type to serve, with its defaults filled in.
	Format
	// Flow has the other formats and a non-nil Codecs, for a format that wraps another.
	Flow Flow

	sidInterval time.Duration
}

// Packer lays frames out as the payloads of one format.
type Packer interface {
	// Check returns how many clock ticks f moves the timeline, or why f cannot
	// be sent. It changes nothing. The kind of f is one that the [Codec] lists.
	Check(f Frame) (ticks uint32, err error)
	// Pack takes a frame that passed Check, with its Timestamp and Talkspurt set,
	// and adds any payloads that are now complete. It must copy what it keeps.
	// Between flushes each frame starts where the last ended, and only the first
	// can start a talkspurt.
	Pack(out *Output, f Frame)
	// Flush adds everything that is queued.
	Flush(out *Output)
}

// RedundantPacker is a [Packer] that can repeat frames in later packets.
type RedundantPacker interface {
	Packer
	// SetRedundancy applies from the next frame, or fails and changes nothing.
	SetRedundancy(copies int) error
}

// Unpacker finds the frames in the payloads of one format.
type Unpacker interface {
	// Unpack appends the frames of p to dst, oldest first, with all fields but Gap
	// set. Their Data may point into p or, until the next call, into the Unpacker.
	// It sees packets as they arrive, so its result must depend on p alone.
	Unpack(dst []Frame, p *rtp.Packet) ([]Frame, error)
}

// SpreadUnpacker is an [Unpacker] for a format whose frames may be sent out of
// order or more than once.
type SpreadUnpacker interface {
	Unpacker
	// Spread says how long a gap in the timeline may still be filled.
	Spread() Spread
}

// Spread bounds how far a sender scatters frames over its packets.
type Spread struct {
	// Slots is one more than the number of later frames that may be sent before
	// a frame; 0 without interleaving.
	Slots int
	// Redundancy is the longest time from a frame to its last copy. A negative
	// value means that no limit was stated, and the receiver learns it from the stream.
	Redundancy time.Duration
}

// Assembler is an [Unpacker] for a format whose frames span packets. Unpack then
// only validates a packet, and the frames come from Assemble.
type Assembler interface {
	Unpacker
	// Assemble sees each valid packet once, in sequence order, and appends the
	// frames that it completes. afterLoss is set at the start of a stream and when
	// packets before p are missing. It must copy what it keeps of p.
	Assemble(dst []Frame, p *rtp.Packet, afterLoss bool) []Frame
}

// Output collects the packets that a [Packer] writes, and reuses their memory.
// The zero value is ready, so a Packer can capture the packets of one that it wraps.
type Output struct {
	packets []*rtp.Packet
	pool    []*pooledPacket

	payloadType uint8
	sequence    uint16
	ssrc        uint32
	pictureID   uint16 // of the next picture
}

// pooledPacket remembers its buffer, since the host may replace Payload.
type pooledPacket struct {
	packet rtp.Packet
	buffer []byte
}

// Add starts the next packet and returns its payload of size octets, every one
// of which the caller must write.
func (o *Output) Add(timestamp uint32, marker bool, size int) []byte {
	if len(o.packets) == len(o.pool) {
		o.pool = append(o.pool, new(pooledPacket))
	}
	pooled := o.pool[len(o.packets)]
	if cap(pooled.buffer) < size {
		pooled.buffer = make([]byte, max(size, 2*cap(pooled.buffer)))
	}
	p := &pooled.packet
	*p = rtp.Packet{}
	p.Version, p.Marker, p.PayloadType = rtpVersion, marker, o.payloadType
	p.SequenceNumber, p.Timestamp, p.SSRC = o.sequence, timestamp, o.ssrc
	p.Payload = pooled.buffer[:size]
	o.sequence++
	o.packets = append(o.packets, p)
	return p.Payload
}

// Take returns the packets added since the last Take. They are valid until the next Add.
func (o *Output) Take() []*rtp.Packet {
	packets := o.packets
	o.packets = packets[:0]
	return packets
}
