package payload

import "github.com/pion/rtp"

// groupAssembler is an [Assembler] that holds whole frames back until their group is complete.
type groupAssembler interface {
	// closeGroup appends the open group, with Lost frames for what it lacks.
	closeGroup(dst []Frame) []Frame
}

// assemble gives the next packet in sequence to its Assembler.
func (d *Depacketizer) assemble(p *rtp.Packet, r *receiver, seq int64) extent {
	if d.lastFed != r {
		d.closeGroup()
	}
	d.assembled = r.assembler.Assemble(d.assembled[:0], p, d.afterLoss)
	d.lastFed, d.afterLoss = r, false
	return d.insertAssembled(r, seq)
}

// closeGroup stops waiting for the rest of a group, as its format or stream has ended.
func (d *Depacketizer) closeGroup() {
	r := d.lastFed
	if r == nil {
		return
	}
	d.lastFed = nil
	if groups, ok := r.assembler.(groupAssembler); ok {
		d.assembled = groups.closeGroup(d.assembled[:0])
		d.insertAssembled(r, d.order.next-1)
	}
}

func (d *Depacketizer) insertAssembled(r *receiver, seq int64) extent {
	if r.pictures != nil {
		d.deliverPictures(r.clock)
		return extent{}
	}
	if d.line.turnsBack(d.assembled, r) {
		d.line.drain()
		d.line.restart()
		d.stats.Restarts++
	}
	return d.line.insert(d.assembled, r, seq)
}
