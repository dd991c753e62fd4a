package payload

import (
	"iter"

	"github.com/pion/rtp/codecs"
	"github.com/pion/rtp/codecs/av1/obu"
)

// Bits of the first octet of an OBU's body.
const (
	av1ReducedHeader = 0x08 // in a sequence header: every frame is a key frame
	av1NotKey        = 0xe0 // in a frame header: show_existing_frame and frame_type
)

// av1Unit is one OBU of a picture.
type av1Unit struct {
	*obu.Header
	offset int
	body   []byte
}

// av1Units yields the OBUs of a picture that has passed checkAV1.
func av1Units(picture []byte) iter.Seq[av1Unit] {
	return func(yield func(av1Unit) bool) {
		for rest := picture; len(rest) > 0; {
			header, _ := obu.ParseOBUHeader(rest)
			unit := av1Unit{header, len(picture) - len(rest), rest[header.Size():]}
			if rest = nil; header.HasSizeField {
				unit.body, rest, _ = cutAV1(unit.body)
			}
			if !yield(unit) {
				return
			}
		}
	}
}

// splitAV1 gives pion one layer at a time, since it would let the second and third
// share a packet (AV1 RTP §5). It also corrects N, which pion sets at every sequence
// header, even a repeated one (§4.4).
func splitAV1(picture []byte, room uint16) (payloads [][]byte) {
	var payloader codecs.AV1Payloader
	var layer *obu.ExtensionHeader
	start := 0
	for unit := range av1Units(picture) {
		next := unit.ExtensionHeader
		if next == nil {
			continue
		}
		if layer != nil && (next.TemporalID != layer.TemporalID || next.SpatialID != layer.SpatialID) {
			payloads = append(payloads, payloader.Payload(room, picture[start:unit.offset])...)
			start = unit.offset
		}
		layer = next
	}
	payloads = append(payloads, payloader.Payload(room, picture[start:])...)
	for _, payload := range payloads {
		payload[0] &^= av1NewSequence
	}
	if av1StartsSequence(picture) {
		payloads[0][0] |= av1NewSequence
	}
	return payloads
}

// av1StartsSequence reports whether the first frame is a key frame after a sequence header.
func av1StartsSequence(picture []byte) bool {
	var sequence []byte
	for unit := range av1Units(picture) {
		switch unit.Type {
		case obu.OBUSequenceHeader:
			sequence = unit.body
		case obu.OBUFrame, obu.OBUFrameHeader:
			return len(sequence) > 0 && len(unit.body) > 0 && (sequence[0]&av1ReducedHeader != 0 || unit.body[0]&av1NotKey == 0)
		}
	}
	return false
}
