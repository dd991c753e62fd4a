package payload

import (
	"encoding/binary"
	"slices"

	"github.com/pion/rtp"
)

// redRecovery makes packets of the blocks of a format whose frames span packets,
// because an [Assembler] must see each once and in sequence.
type redRecovery struct {
	block   rtp.Packet
	scratch []Frame
	recent  [redMaxBlocks]keptPacket // a ring
	count   int
}

// keptPacket is a packet that went to an Assembler.
type keptPacket struct {
	timestamp uint32
	recovered bool
}

func (c *redRecovery) has(k keptPacket) bool {
	return slices.Contains(c.recent[:min(c.count, len(c.recent))], k)
}

// admit notes a packet, and reports false if a copy has already stood in for it.
func (c *redRecovery) admit(timestamp uint32, recovered bool) bool {
	if c.has(keptPacket{timestamp, true}) {
		return false
	}
	c.recent[c.count%len(c.recent)] = keptPacket{timestamp, recovered}
	c.count++
	return true
}

func (d *Depacketizer) assemblerOf(payloadType uint8) *receiver {
	if r := receiverOf(d.receivers, payloadType); r != nil && r.assembler != nil {
		return r
	}
	return nil
}

// acceptRED accepts a RED packet that has been unpacked without error. A copy for
// an Assembler stands in for the packet as many places back, if that is missing.
func (d *Depacketizer) acceptRED(p *rtp.Packet, red *receiver) {
	frames := slices.DeleteFunc(d.unpacked, func(f Frame) bool { return d.assemblerOf(f.PayloadType) != nil })
	d.unpacked = frames
	headers, primaryType, data, err := splitRED(p.Payload)
	if err != nil { // it is empty
		d.accept(p, red, frames, false)
		return
	}
	block := &d.recovery.block
	block.Version, block.SSRC, block.Marker = p.Version, p.SSRC, false
	for ; len(headers) > 0; headers = headers[redHeaderSize:] {
		header := binary.BigEndian.Uint32(headers)
		block.Payload, data = data[:header&redMaxLength], data[header&redMaxLength:]
		if r := d.assemblerOf(headers[0] &^ redFollows); r != nil {
			block.PayloadType, block.Timestamp = r.format.PayloadType, p.Timestamp-header>>redLengthBits&redMaxOffset
			block.SequenceNumber = p.SequenceNumber - uint16(len(headers)/redHeaderSize)
			d.recoverBlock(block, r)
		}
	}
	r := d.assemblerOf(primaryType)
	if r == nil {
		d.accept(p, red, frames, false)
		return
	}
	block.PayloadType, block.Timestamp, block.SequenceNumber = primaryType, p.Timestamp, p.SequenceNumber
	block.Marker, block.Payload = p.Marker, data
	d.accept(block, r, frames, false)
}

func (d *Depacketizer) recoverBlock(block *rtp.Packet, r *receiver) {
	seq, c := d.order.extend(block.SequenceNumber), &d.recovery
	if seq < d.order.next || d.order.seen(seq) || len(block.Payload) == 0 || c.has(keptPacket{block.Timestamp, false}) {
		return
	}
	var err error
	if c.scratch, err = r.unpacker.Unpack(c.scratch[:0], block); err == nil {
		d.accept(block, r, nil, true)
	}
}
