package payload

import (
	"bytes"
	"errors"

	"github.com/pion/rtp"
)

// packetOverhead is counted for each packet of a picture, as pion keeps a record of some.
const packetOverhead = 64

// pictureAssembler joins the packets of a picture. It reports one that cannot be
// completed as Lost at once, and ignores the rest of it.
type pictureAssembler struct {
	videoLayout
	payloadType uint8

	running    bool // the source has sent this format before
	open       bool // the last packet of the picture has not come
	timestamp  uint32
	reader     pictureReader // nil unless the picture is open and intact
	size       int
	unfinished bool
}

func (a *pictureAssembler) Unpack(dst []Frame, p *rtp.Packet) ([]Frame, error) {
	if len(p.Payload) == 0 {
		return dst, nil
	}
	_, err := a.inspect(p.Payload)
	if refusal := (*Error)(nil); err != nil && !errors.As(err, &refusal) {
		err = refuse(ErrMalformed, a.cite, "a payload of %d octets: %v", len(p.Payload), err)
	}
	return dst, err
}

func (a *pictureAssembler) Assemble(dst []Frame, p *rtp.Packet, afterLoss bool) []Frame {
	if len(p.Payload) == 0 {
		return dst
	}
	part, err := a.inspect(p.Payload)
	if afterLoss {
		dst = a.giveUp(dst)
	}
	if !a.open || p.Timestamp != a.timestamp {
		dst = a.begin(dst, p.Timestamp, part.first, afterLoss)
	}
	if a.reader != nil && (err != nil || !a.add(p.Payload, part)) {
		dst = a.giveUp(dst)
	}
	if p.Marker {
		dst = a.finish(dst)
	}
	return dst
}

// begin starts a picture, and ends any whose sender left out the marker.
func (a *pictureAssembler) begin(dst []Frame, timestamp uint32, first certainty, afterLoss bool) []Frame {
	explained, missing := a.open, afterLoss && a.running
	dst = a.finish(dst)
	a.running, a.open, a.timestamp = true, true, timestamp
	a.reader, a.size, a.unfinished = a.newReader(), 0, false
	switch {
	case afterLoss && first == certainlyNot, missing && first != certainly:
		return a.giveUp(dst)
	case missing && !explained: // whole pictures may lie in the gap
		return append(dst, a.frame(Lost, nil))
	}
	return dst
}

// add reports whether the payload fits onto the picture.
func (a *pictureAssembler) add(payload []byte, part piece) bool {
	a.size += len(payload) + packetOverhead
	if a.size > maxPictureSize || part.continues != a.unfinished {
		return false
	}
	a.unfinished = part.unfinished
	return a.reader.read(bytes.Clone(payload)) == nil
}

func (a *pictureAssembler) finish(dst []Frame) []Frame {
	if a.unfinished {
		dst = a.giveUp(dst)
	}
	if a.reader != nil {
		if data := a.reader.picture(); len(data) > 0 {
			dst = append(dst, a.frame(Media, data))
		}
	}
	a.open, a.reader = false, nil
	return dst
}

func (a *pictureAssembler) giveUp(dst []Frame) []Frame {
	if a.reader == nil {
		return dst
	}
	a.reader = nil
	return append(dst, a.frame(Lost, nil))
}

func (a *pictureAssembler) closeGroup(dst []Frame) []Frame { return a.giveUp(dst) }

func (a *pictureAssembler) frame(kind Kind, data []byte) Frame {
	return Frame{Kind: kind, Data: data, Timestamp: a.timestamp, PayloadType: a.payloadType}
}
