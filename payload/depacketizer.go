package payload

import (
	"errors"
	"slices"

	"github.com/pion/rtp"
)

// Depacketizer turns the RTP packets of one stream into frames in playout order.
// It has no clock: it holds frames back only behind a gap that a later packet
// could still fill. The frames that a method returns are valid until the next call.
type Depacketizer struct {
	receivers []*receiver
	order     sequencer
	line      timeline
	events    eventTracker
	recovery  redRecovery
	video     pictureStream
	restored  rtp.Packet // from a retransmission
	unpacked  []Frame
	assembled []Frame
	lastFed   *receiver // whose Assembler had the last packet
	stats     Stats

	started      bool
	ssrc         uint32
	previousSSRC uint32
	strays       int  // packets in a row that seem to be of an earlier stream
	afterLoss    bool // what an Assembler will be told with its next packet
}

// Stats counts what a [Depacketizer] has seen.
type Stats struct {
	// Packets is every packet given to Depacketize.
	Packets uint64
	// Refused is the packets that gave an error.
	Refused uint64
	// Duplicates is the packets that had arrived before.
	Duplicates uint64
	// Missing is the packets that did not arrive within the reorder window.
	Missing uint64
	// Late is the packets that came after it, or after their source was replaced.
	Late uint64
	// Frames is the frames delivered, Lost ones aside.
	Frames uint64
	// LostFrames is the Lost frames delivered: the loss that redundancy did not repair.
	LostFrames uint64
	// Restarts is the changes of SSRC and the jumps of sequence number or timestamp.
	Restarts uint64
}

// receiver is a format with its unpacker, which is nil if it can only be relayed.
type receiver struct {
	format    Format
	unpacker  Unpacker
	assembler Assembler
	pictures  *pictureAssembler
	red       *redUnpacker
	events    bool // the format is telephone-event
	rtx       bool
	original  uint8 // the payload type that rtx repairs
	clock     clock
	scatters  bool // a packet may hold frames older than those before it
	slots     int
	maxRed    int64 // in ticks; negative if not stated
}

// clockOf returns the clock of one of the receiver's frames.
func (r *receiver) clockOf(f *Frame) clock {
	if r.red != nil {
		if inner := r.red.find(f.PayloadType); inner != nil {
			return clock(inner.format.ClockRate)
		}
	}
	return r.clock
}

// NewDepacketizer returns a depacketizer for every format of flow. It follows
// whichever source sends, so flow.SSRC may be unknown.
func NewDepacketizer(flow Flow, opts ...Option) (*Depacketizer, error) {
	o := newOptions(opts)
	d := &Depacketizer{order: newSequencer(o.window)}
	d.line.maxFrames, d.line.stats = o.maxFrames, &d.stats
	d.video.ownWindow = o.ownWindow
	if err := d.Update(flow); err != nil {
		return nil, err
	}
	return d, nil
}

// Update follows a new negotiation. Earlier payload types stay valid unless flow
// gives their number a new meaning, since packets may be in flight (RFC 3264 §8.3.2).
// After an error nothing has changed.
func (d *Depacketizer) Update(flow Flow) error {
	receivers := make([]*receiver, 0, len(flow.Formats)+len(d.receivers))
	for _, f := range flow.Formats {
		r, err := newReceiver(flow, f)
		if err != nil {
			return err
		}
		if old := receiverOf(d.receivers, f.PayloadType); r.canGoOnAs(old) {
			r = old
		}
		receivers = append(receivers, r)
	}
	for _, old := range d.receivers {
		if receiverOf(receivers, old.format.PayloadType) == nil {
			receivers = append(receivers, old)
		}
	}
	d.receivers = receivers
	d.expectVideo()
	return nil
}

func newReceiver(flow Flow, f Format) (*receiver, error) {
	r := &receiver{format: f, clock: clock(f.ClockRate)}
	r.original, r.rtx = f.repairs()
	if flow.codecs().codec(f.Name).NewUnpacker == nil {
		return r, nil
	}
	unpacker, err := Setup{Format: f, Flow: flow}.NewUnpacker()
	if errors.Is(err, ErrNoPacketizer) { // it wraps a format that can only be relayed
		return r, nil
	}
	if err != nil {
		return nil, err
	}
	r.unpacker = unpacker
	r.assembler, _ = unpacker.(Assembler)
	r.pictures, _ = unpacker.(*pictureAssembler)
	r.red, _ = unpacker.(*redUnpacker)
	_, r.events = unpacker.(*eventUnpacker)
	if u, ok := unpacker.(SpreadUnpacker); ok {
		spread := u.Spread()
		r.scatters, r.slots, r.maxRed = true, spread.Slots, -1
		if spread.Redundancy >= 0 {
			r.maxRed = r.clock.ticks(spread.Redundancy)
		}
	}
	return r, nil
}

func receiverOf(receivers []*receiver, payloadType uint8) *receiver {
	if i := slices.IndexFunc(receivers, func(r *receiver) bool { return r.format.PayloadType == payloadType }); i >= 0 {
		return receivers[i]
	}
	return nil
}

// Depacketize takes a packet and returns the frames that are now due, with a Lost
// frame for each that can no longer come. A packet that gives an error is
// discarded, and the stream goes on.
func (d *Depacketizer) Depacketize(p *rtp.Packet) ([]Frame, error) {
	if p == nil {
		return nil, refuse(ErrMalformed, "", "the packet is nil")
	}
	d.stats.Packets++
	if r := receiverOf(d.receivers, p.PayloadType); r != nil && r.rtx {
		var err error
		if p, err = d.restore(p, r.original); p == nil {
			return nil, err
		}
	}
	p = d.unwrapVideoRED(p)
	r, err := d.unpack(p)
	if err != nil {
		d.refused(p, r)
		return nil, err
	}
	if d.follow(p) {
		if r.red != nil {
			d.acceptRED(p, r)
		} else {
			d.accept(p, r, d.unpacked, false)
		}
		d.releaseEvents()
	}
	return d.line.take(), nil
}

// releaseEvents delivers the telephone events that have ended, or that the audio has left behind.
func (d *Depacketizer) releaseEvents() {
	if d.line.anchored {
		d.events.audio = d.line.clock
		d.events.reach(uint32(d.line.newest))
	}
	d.events.release(&d.line)
}

// unpack leaves the frames of p in d.unpacked. The receiver is nil if none can read p.
func (d *Depacketizer) unpack(p *rtp.Packet) (r *receiver, err error) {
	r = receiverOf(d.receivers, p.PayloadType)
	d.unpacked = d.unpacked[:0]
	switch {
	case r == nil:
		return nil, errUnknownPayloadType(p.PayloadType)
	case d.video.active && len(p.Payload) == 0: // padding, in whichever format
	case r.unpacker == nil:
		return nil, errRelayOnly(r.format)
	case len(p.Payload) > 0: // an empty packet only pads the stream or keeps it alive
		d.unpacked, err = r.unpacker.Unpack(d.unpacked, p)
	}
	return r, err
}

// refused notes that p has come, so that nothing waits for it. If it was damaged
// its frames are lost; if it was of another format, none of ours are.
func (d *Depacketizer) refused(p *rtp.Packet, r *receiver) {
	d.stats.Refused++
	if !d.started || p.SSRC != d.ssrc {
		return
	}
	seq := d.order.extend(p.SequenceNumber)
	if seq < d.order.next || seq >= d.order.next+d.order.reach() || d.order.seen(seq) {
		return
	}
	d.settle(seq - int64(d.order.window()))
	d.order.add(seq).damaged = r != nil && !r.events
	d.settle(0)
}

// follow decides whether p belongs to the stream, and starts afresh with a new
// source or after a jump in the sequence (RFC 3550 §A.1).
func (d *Depacketizer) follow(p *rtp.Packet) bool {
	ahead := d.order.extend(p.SequenceNumber) - d.order.next
	same := d.started && p.SSRC == d.ssrc
	if same && ahead >= -maxMisorder && ahead < maxDropout {
		d.strays = 0
		return true
	}
	// A straggler must not turn the stream back, unless it keeps coming.
	if same && ahead < 0 || !same && d.previousSSRC != d.ssrc && p.SSRC == d.previousSSRC {
		if d.strays++; d.strays <= min(max(d.order.window(), 1), maxMisorder) {
			d.stats.Late++
			return false
		}
	}
	d.previousSSRC = p.SSRC
	if d.started {
		d.drain()
		d.previousSSRC = d.ssrc
		d.stats.Restarts++
	}
	d.started, d.ssrc, d.strays, d.afterLoss = true, p.SSRC, 0, true
	d.order.restart(p.SequenceNumber)
	d.line.restart()
	d.restartVideo(p)
	d.events.events, d.recovery.count = d.events.events[:0], 0
	return true
}

// accept takes in a packet and its frames. It is recovered if it was made from a RED block.
func (d *Depacketizer) accept(p *rtp.Packet, r *receiver, frames []Frame, recovered bool) {
	seq := d.order.extend(p.SequenceNumber)
	d.reachBack(seq)
	if d.order.seen(seq) {
		d.stats.Duplicates++
		return
	}
	frames, mark := d.trackEvents(frames)
	if r.assembler != nil {
		frames = nil
	}
	if seq < d.order.next {
		d.stats.Late++
		d.order.addLate(seq)
		d.line.insert(frames, r, seq)
		d.line.release(d.order.backlog())
		return
	}
	if seq > d.order.highest && d.line.turnsBack(frames, r) {
		d.drain()
		d.line.restart()
		d.stats.Restarts++
	}
	d.settle(seq - int64(d.order.window()))
	a := d.order.add(seq)
	a.extent = d.line.insert(frames, r, seq)
	a.extent.event = mark
	d.order.frames += a.extent.added
	if r.assembler != nil && len(p.Payload) > 0 && d.recovery.admit(p.Timestamp, recovered) {
		a.keep(p, r)
	}
	d.settle(0)
	if r.pictures != nil && len(p.Payload) > 0 {
		d.giveUpOldGaps(p, r.clock)
	}
	d.line.release(d.order.backlog())
}

// settle tells the timeline, in sequence order, of the packets that have arrived
// and gives up on any before limit that have not.
func (d *Depacketizer) settle(limit int64) {
	if d.awaitsOpening(limit) {
		return
	}
	for d.order.next < limit || d.order.seen(d.order.next) {
		seq := d.order.next
		a := d.order.pop()
		if a == nil {
			d.stats.Missing++
		}
		if a == nil || a.damaged {
			d.afterLoss = true
			d.line.lose()
			continue
		}
		if r := a.receiver; r != nil {
			a.extent = d.assemble(a.packet, r, seq)
		} else if a.extent.frames > 0 {
			d.closeGroup()
		}
		d.line.settle(a.extent)
	}
}

func (d *Depacketizer) drain() {
	d.settle(d.order.highest + 1)
	d.closeGroup()
	d.line.drain()
	d.events.drain(&d.line)
}

// Flush stops waiting and returns every frame that is held back. Call it at the
// end of the stream, or when playout cannot wait; the stream may go on afterwards.
func (d *Depacketizer) Flush() []Frame {
	if d.started {
		d.drain()
	}
	return d.line.take()
}

// Stats returns the counts so far.
func (d *Depacketizer) Stats() Stats { return d.stats }
