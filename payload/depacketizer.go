package payload

import (
	"github.com/pion/rtp"
)

// Depacketizer turns the RTP packets of one stream into frames in playout order.
// It has no clock: it holds frames back only behind a gap that a later packet
// could still fill. The frames that a method returns are valid until the next call.
// Get one from [NewDepacketizer]; the zero value gives errors.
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

// NewDepacketizer returns a depacketizer for every format of flow. It follows
// whichever source sends, so flow.SSRC may be unknown.
func NewDepacketizer(flow Flow, opts ...Option) (*Depacketizer, error) {
	o := newOptions(opts)
	d := &Depacketizer{order: newSequencer(o.window)}
	d.line.maxFrames, d.line.awaitCopies, d.line.stats = o.maxFrames, o.awaitCopies, &d.stats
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
	if err := d.checkMade(); err != nil {
		return err
	}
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

func (d *Depacketizer) checkMade() error {
	if d.order.waiting == nil {
		return errZeroValue("Depacketizer", "NewDepacketizer")
	}
	return nil
}

// Depacketize takes a packet and returns the frames that are now due, with a Lost
// frame for each that can no longer come. A packet that gives an error is
// discarded, and the stream goes on.
func (d *Depacketizer) Depacketize(p *rtp.Packet) ([]Frame, error) {
	if err := d.checkMade(); err != nil {
		return nil, err
	}
	if p == nil {
		return nil, refuse(ErrMalformed, "", "the packet is nil")
	}
	d.stats.Packets++
	if p.Version != rtpVersion { // pion also unmarshals STUN and ZRTP, which share the port
		d.stats.Refused++
		return nil, refuse(ErrMalformed, "RFC 3550 §A.1", "the packet has version %d instead of %d", p.Version, rtpVersion)
	}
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

// Flush stops waiting and returns every frame that is held back. Call it at the
// end of the stream, or when playout cannot wait; the stream may go on afterwards.
func (d *Depacketizer) Flush() []Frame {
	if d.started {
		d.drain()
	}
	return d.line.take()
}
