package payload

import (
	"strings"

	"github.com/pion/rtp/codecs"
)

// The NAL unit types of H.265 and its payload format (RFC 7798 §1.1.4, §4.4).
const (
	h265HeaderSize = 2
	h265TypeMask   = 0x3f
	h265FirstKey   = 16
	h265VPS        = 32
	h265Delimiter  = 35
	h265Aggregate  = 48
	h265Fragment   = 49

	h265Cite = "RFC 7798 §4.4"
)

func h265Codec() Codec { return videoCodec(h265Layout) }

func h265Layout(f Format) (videoLayout, error) {
	for name, value := range f.Values() {
		if name == "sprop-max-don-diff" && strings.TrimLeft(value, "0") != "" { // pion has no decoding order numbers
			return videoLayout{}, refuse(ErrNoPacketizer, "RFC 7798 §4.4.1", "H265 with sprop-max-don-diff=%q (payload type %d) can only be relayed", value, f.PayloadType)
		}
	}
	return videoLayout{
		cite:  h265Cite,
		check: func(picture []byte, _ int) error { return checkAnnexB(picture, h265Cite, checkH265Unit) },
		split: func(picture []byte, room uint16) [][]byte {
			// With aggregation, pion holds parameter sets back for a later NAL unit.
			return splitAnnexB(picture, room, (&codecs.H265Payloader{SkipAggregation: true}).Payload)
		},
		inspect:   inspectH265,
		newReader: newH265Reader,
	}, nil
}

func h265Type(header byte) byte { return header >> 1 & h265TypeMask }

func checkH265Unit(unit []byte) (sent bool, err error) {
	if len(unit) < h265HeaderSize {
		return false, refuse(ErrMalformed, "RFC 7798 §1.1.4", "a NAL unit ends inside its header")
	}
	if kind := h265Type(unit[0]); kind >= h265Aggregate {
		return false, refuse(ErrMalformed, h265Cite, "a NAL unit has type %d; RTP carries 0 to 47", kind)
	}
	return true, nil
}

func inspectH265(payload []byte) (piece, error) {
	if len(payload) < h265HeaderSize {
		return piece{}, refuse(ErrMalformed, h265Cite, "a payload ends inside its header")
	}
	kind, body := h265Type(payload[0]), payload[h265HeaderSize:]
	switch {
	case kind == h265Fragment:
		if len(body) < 2 || body[0]&fragmentStart != 0 && body[0]&fragmentEnd != 0 {
			return piece{}, refuse(ErrMalformed, "RFC 7798 §4.4.3", "a fragment is empty, or both first and last")
		}
		return fragmentPiece(body[0], h265First(body[0]&h265TypeMask, body[1:])), nil
	case kind == h265Aggregate:
		if _, err := new(codecs.H265Depacketizer).Unmarshal(payload); err != nil {
			return piece{}, err
		}
		unit := body[2:] // pion has found two units, each after its size
		return piece{first: h265First(h265Type(unit[0]), unit[h265HeaderSize:])}, nil
	case kind > h265Fragment:
		return piece{}, refuse(ErrMalformed, h265Cite, "packet type %d is not supported", kind)
	}
	return piece{first: h265First(kind, body)}, nil
}

func h265First(kind byte, body []byte) certainty {
	switch {
	case kind == h265VPS || kind == h265Delimiter:
		return certainly
	case kind < h265VPS:
		return sliceFirst(body, kind >= h265FirstKey)
	}
	return possibly
}

func newH265Reader() pictureReader {
	var depacketizer codecs.H265Depacketizer
	return &joiner{unmarshal: func(payload []byte) ([]byte, error) {
		if len(payload) == h265HeaderSize { // an end of sequence has no body, which pion refuses
			return append([]byte("\x00"+nalStartCode), payload...), nil
		}
		return depacketizer.Unmarshal(payload)
	}}
}
