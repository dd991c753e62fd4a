package payload

import (
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
)

// The timing that G.719, G.722.1 and GSM-HR share.
const (
	frameTime       = 20 * time.Millisecond
	framesPerSecond = 50
	bitratePerOctet = 8 * framesPerSecond // bit/s for each octet of a frame
)

// maxPacketFrames bounds the frames of one packet, both ways. A few octets of
// table of contents could otherwise stand for hours of empty frames.
const maxPacketFrames = 255

func errTooManyFrames() error {
	return refuse(ErrLimit, "RFC 3551 §4.2", "a packet has more than %d frames", maxPacketFrames)
}

// maxRedOf returns the format's max-red, or a negative time if it has none.
func maxRedOf(f Format, cite string) (time.Duration, error) {
	ms, ok, err := fmtp.MaxRed.Get(f.Params)
	if err != nil {
		return 0, refuse(ErrMalformed, cite, "%v", err)
	}
	if !ok {
		return -1, nil
	}
	return time.Duration(ms) * time.Millisecond, nil
}

// frameQueue holds copies of the latest frames, numbered from 0, in a ring.
type frameQueue struct {
	ring  []Frame
	count int
}

// reset empties the queue and makes room for size frames.
func (q *frameQueue) reset(size int) {
	if size > len(q.ring) {
		q.ring = make([]Frame, size)
	}
	q.count = 0
}

func (q *frameQueue) push(f Frame) {
	slot := q.at(q.count)
	buffer := slot.Data[:0]
	buffer = append(buffer, f.Data...)
	*slot = f
	slot.Data = buffer
	q.count++
}

func (q *frameQueue) at(n int) *Frame { return &q.ring[n%len(q.ring)] }

// bundler groups 20 ms frames into packets for a format with a table of contents,
// and repeats the frames of earlier packets as the sliding window of
// RFC 5404 §4.3.1 and RFC 5993 §4.1.
type bundler struct {
	format    Format
	cite      string        // the clause that defines max-red
	maxRed    time.Duration // negative without a limit
	entrySize int           // the most table of contents that one frame adds
	perPacket int           // new frames in a full packet
	write     func(out *Output, frames []*Frame)

	copies  int // as last set; it takes effect with the next frame
	queue   frameQueue
	starts  []int // the first new frame of each packet to repeat, then of the open packet
	applied int   // the copies that starts is kept for
	octets  int   // of the open packet's new frames
	picked  []*Frame
}

func newBundler(f Format, cite string, entrySize int, write func(*Output, []*Frame)) (bundler, error) {
	maxRed, err := maxRedOf(f, cite)
	perPacket := min(max(int(f.PacketTime/frameTime), 1), maxPacketFrames)
	return bundler{format: f, cite: cite, maxRed: maxRed, entrySize: entrySize, perPacket: perPacket, write: write}, err
}

// checkRedundancy tests copies of frames of at least size octets against every limit.
func (b *bundler) checkRedundancy(copies, size int) error {
	if copies == 0 {
		return nil
	}
	f, frames := &b.format, (copies+1)*b.perPacket
	age, length := time.Duration(copies*b.perPacket)*frameTime, time.Duration(frames)*frameTime
	switch {
	case b.maxRed >= 0 && age > b.maxRed:
		return refuse(ErrLimit, b.cite, "the last copy would come %v after the frame, and max-red is %v", age, b.maxRed)
	case f.MaxPacketTime > 0 && length > f.MaxPacketTime:
		return refuse(ErrLimit, "RFC 8866 §6.5", "a packet would hold %v with its copies, and maxptime is %v", length, f.MaxPacketTime)
	case frames > maxPacketFrames:
		return errTooManyFrames()
	}
	if err := b.checkBitrate(copies, size); err != nil {
		return err
	}
	return b.checkMTU(copies, size)
}

func (b *bundler) checkBitrate(copies, size int) error {
	if rate := size * bitratePerOctet * (copies + 1); b.format.MaxBitrate > 0 && rate > b.format.MaxBitrate {
		return refuse(ErrLimit, "RFC 3264 §6.1", "%d bit/s with %d redundant copies, and the bandwidth leaves %d", rate, copies, b.format.MaxBitrate)
	}
	return nil
}

// payloadSize returns the most octets that a frame of size octets takes with its copies.
func (b *bundler) payloadSize(copies, size int) int { return (size + b.entrySize) * (copies + 1) }

func (b *bundler) fitsMTU(copies, size int) bool {
	return b.payloadSize(copies, size) <= b.format.MaxPayload
}

func (b *bundler) checkMTU(copies, size int) error {
	if !b.fitsMTU(copies, size) {
		return errOverMTU(b.payloadSize(copies, size), b.format.MaxPayload)
	}
	return nil
}

func (b *bundler) Pack(out *Output, f Frame) {
	if b.applied != b.copies {
		b.Flush(out)
		b.applied = b.copies
	}
	if len(b.starts) == 0 {
		b.queue.reset((b.copies + 1) * b.perPacket)
		b.starts = append(b.starts, 0)
	}
	// New frames get an equal share of the MTU, so they also fit when they are repeated.
	cost := len(f.Data) + b.entrySize
	if (b.octets+cost)*(b.copies+1) > b.format.MaxPayload {
		b.send(out)
	}
	b.queue.push(f)
	b.octets += cost
	if b.queue.count-b.starts[len(b.starts)-1] == b.perPacket {
		b.send(out)
	}
}

// send closes the open packet, if it has any frames.
func (b *bundler) send(out *Output) {
	if b.octets == 0 {
		return
	}
	b.picked = b.picked[:0]
	for n := b.starts[0]; n < b.queue.count; n++ {
		b.picked = append(b.picked, b.queue.at(n))
	}
	b.write(out, b.picked)
	if len(b.starts) > b.applied {
		b.starts = append(b.starts[:0], b.starts[1:]...)
	}
	b.starts, b.octets = append(b.starts, b.queue.count), 0
}

// Flush also forgets the frames to repeat, as the next may not follow them in time.
func (b *bundler) Flush(out *Output) {
	b.send(out)
	b.starts = b.starts[:0]
}

// checkEmpty refuses data in a NoData frame, and returns the ticks that one lasts.
// A received run of lost frames may last longer than a frame.
func checkEmpty(f Frame, frameTicks uint32, cite string) (uint32, error) {
	if len(f.Data) > 0 {
		return 0, refuse(ErrMalformed, cite, "a frame without data has %d octets", len(f.Data))
	}
	return uint32(max(f.Duration/frameTime, 1)) * frameTicks, nil
}

// lastsSeveralFrames reports whether the next frame will not follow f directly.
func lastsSeveralFrames(f Frame) bool { return f.Kind == NoData && f.Duration >= 2*frameTime }
