package payload

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pion/rtp"
)

const (
	rtxName       = "rtx"
	rtxCite       = "RFC 4588 §4"
	rtxHeaderSize = 2 // the original sequence number
)

// repairs returns the payload type that f retransmits, if f is rtx.
func (f Format) repairs() (original uint8, ok bool) {
	if strings.EqualFold(f.Name, rtxName) {
		for number := range f.References() {
			return number, true
		}
	}
	return 0, false
}

// rtxFor returns the payload type that retransmits the given one.
func (f Flow) rtxFor(payloadType uint8) (uint8, bool) {
	for _, format := range f.Formats {
		if original, ok := format.repairs(); ok && original == payloadType {
			return format.PayloadType, true
		}
	}
	return 0, false
}

// withRepairRoom returns a copy of the formats in which those that may be
// retransmitted, bare or in RED, leave room for the header of rtx.
func (f Flow) withRepairRoom() []Format {
	formats := slices.Clone(f.Formats)
	for i, format := range formats {
		if f.retransmits(format) {
			formats[i].MaxPayload = max(format.withDefaults().MaxPayload-rtxHeaderSize, 1) // 0 would be the default
		}
	}
	return formats
}

func (f Flow) retransmits(format Format) bool {
	for _, outer := range f.Formats {
		if outer.PayloadType == format.PayloadType || outer.ClockRate == format.ClockRate && outer.isRED() {
			if _, ok := f.rtxFor(outer.PayloadType); ok {
				return true
			}
		}
	}
	return false
}

// repairStream is the source of a Packetizer's retransmissions.
type repairStream struct {
	random   io.Reader
	started  bool
	ssrc     uint32
	sequence uint16
}

// Retransmit wraps a packet that was sent earlier as rtx (RFC 4588 §4), in a sequence
// of its own under the flow's RepairSSRC, or else a random one. The caller owns the result.
func (p *Packetizer) Retransmit(sent *rtp.Packet) (*rtp.Packet, error) {
	if sent == nil {
		return nil, refuse(ErrMalformed, "", "the packet is nil")
	}
	if p.active == nil {
		return nil, errOnHold()
	}
	payloadType, ok := p.flow.rtxFor(sent.PayloadType)
	if !ok {
		return nil, refuse(ErrNoPacketizer, "RFC 4588 §8.1", "rtx was not negotiated for payload type %d", sent.PayloadType)
	}
	r := &p.repair
	if !r.started {
		var seed [6]byte
		if _, err := io.ReadFull(r.random, seed[:]); err != nil {
			return nil, fmt.Errorf("payload: choosing start values: %w", err)
		}
		r.started, r.ssrc, r.sequence = true, binary.BigEndian.Uint32(seed[:]), binary.BigEndian.Uint16(seed[4:])
	}
	r.ssrc = cmp.Or(p.flow.RepairSSRC, r.ssrc)
	packet := &rtp.Packet{Header: sent.Header.Clone()}
	packet.PayloadType, packet.SSRC, packet.SequenceNumber = payloadType, r.ssrc, r.sequence
	packet.Padding, packet.Header.PaddingSize = false, 0
	packet.Payload = append(binary.BigEndian.AppendUint16(nil, sent.SequenceNumber), sent.Payload...)
	r.sequence++
	return packet, nil
}

// restore returns the packet that p retransmits, or nil if the stream has no use
// for it. So a retransmission never starts or restarts a stream.
func (d *Depacketizer) restore(p *rtp.Packet, payloadType uint8) (*rtp.Packet, error) {
	if len(p.Payload) == 0 { // padding, which probes the bandwidth
		return nil, nil
	}
	if len(p.Payload) < rtxHeaderSize {
		d.stats.Refused++
		return nil, refuse(ErrMalformed, rtxCite, "a retransmission ends inside the original sequence number")
	}
	seq := binary.BigEndian.Uint16(p.Payload)
	if ahead := d.order.extend(seq) - d.order.next; !d.started || ahead < -maxMisorder || ahead >= d.order.reach() {
		d.stats.Late++
		return nil, nil
	}
	original := &d.restored
	original.Header, original.Payload = p.Header, p.Payload[rtxHeaderSize:]
	original.PayloadType, original.SSRC, original.SequenceNumber = payloadType, d.ssrc, seq
	return original, nil
}
