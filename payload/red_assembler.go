package payload

import (
	"hash/crc32"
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
	id        packetID
	recovered bool
}

// packetID matches a packet with its copy, which has no sequence number (RFC 2198 §3).
type packetID struct{ timestamp, checksum uint32 }

// identify goes by time, as a copy may be encoded anew. The packets of a transport
// stream may share a timestamp, so there the data counts too.
func (r *receiver) identify(p *rtp.Packet) packetID {
	if r.mp2t {
		return packetID{p.Timestamp, crc32.ChecksumIEEE(p.Payload)}
	}
	return packetID{timestamp: p.Timestamp}
}

func (c *redRecovery) has(k keptPacket) bool {
	return slices.Contains(c.recent[:min(c.count, len(c.recent))], k)
}

// admit notes a packet, and reports false if a copy has already stood in for it.
func (c *redRecovery) admit(id packetID, recovered bool) bool {
	if c.has(keptPacket{id, true}) {
		return false
	}
	c.recent[c.count%len(c.recent)] = keptPacket{id, recovered}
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
		var b redBlock
		b, data = cutREDBlock(headers, data)
		if r := d.assemblerOf(b.payloadType); r != nil {
			block.PayloadType, block.Timestamp, block.Payload = b.payloadType, p.Timestamp-b.offset, b.data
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
	if seq < d.order.next || d.order.seen(seq) || len(block.Payload) == 0 || c.has(keptPacket{r.identify(block), false}) {
		return
	}
	var err error
	if c.scratch, err = r.unpacker.Unpack(c.scratch[:0], block); err == nil {
		d.accept(block, r, nil, true)
	}
}
