package payload

import (
	"crypto/rand"
	"io"
	"time"
)

// maxReorderWindow keeps the window far inside the range of sequence numbers
// that count as one stream.
const maxReorderWindow = 1024

// Option adjusts a [Packetizer] or a [Depacketizer]. Each ignores the other's options.
type Option struct {
	apply func(*options)
}

type options struct {
	random      io.Reader
	fixedStart  bool
	sequence    uint16
	timestamp   uint32
	sidInterval time.Duration
	window      int
	ownWindow   bool
	maxFrames   int
	awaitCopies bool
}

func newOptions(opts []Option) options {
	o := options{
		sidInterval: 160 * time.Millisecond, // RFC 5993 §5.3.1
		window:      2,
		maxFrames:   256,
	}
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(&o)
		}
	}
	if o.random == nil {
		o.random = rand.Reader
	}
	return o
}

// StartAt sets a Packetizer's first sequence number and timestamp, which are
// otherwise random (RFC 3550 §5.1).
func StartAt(sequence uint16, timestamp uint32) Option {
	return Option{func(o *options) { o.fixedStart, o.sequence, o.timestamp = true, sequence, timestamp }}
}

// Random replaces crypto/rand as a Packetizer's source of its start values,
// and of its SSRC when the flow has none. A nil reader is crypto/rand.
func Random(r io.Reader) Option {
	return Option{func(o *options) { o.random = r }}
}

// SIDInterval sets the least time between the GSM-HR SID frames that a
// Packetizer sends. The default is 160 ms; 0 sends every one, as a gateway may.
func SIDInterval(d time.Duration) Option {
	return Option{func(o *options) { o.sidInterval = max(d, 0) }}
}

// ReorderWindow sets how many packets may overtake one before a Depacketizer
// stops waiting for it: 0 to 1024, and 2 by default. For video the default is 512
// packets or 300 ms of later pictures, whichever comes first.
func ReorderWindow(packets int) Option {
	return Option{func(o *options) { o.window, o.ownWindow = min(max(packets, 0), maxReorderWindow), true }}
}

// MaxBuffered caps the frames that a Depacketizer holds back, whatever
// interleaving and max-red ask for. The default is 256.
func MaxBuffered(frames int) Option {
	return Option{func(o *options) { o.maxFrames = max(frames, 0) }}
}

// AwaitCopies makes a Depacketizer hold every frame until its last redundant copy
// is due, and deliver the one with the highest bitrate (RFC 5404 §5.6.1). That
// delays the media by max-red or, if none is stated, by the age of the oldest copy
// seen. By default a frame that is due does not wait for a better one.
func AwaitCopies() Option {
	return Option{func(o *options) { o.awaitCopies = true }}
}
