package payload

import "github.com/pion/rtp"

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
	if r.assembler != nil && len(p.Payload) > 0 && d.recovery.admit(r.identify(p), recovered) {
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
