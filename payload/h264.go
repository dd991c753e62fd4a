package payload

import (
	"github.com/pion/rtp/codecs"

	"github.com/sdpneg/sdpneg/fmtp"
)

// The NAL unit types of H.264 and its payload format (RFC 6184 §5.2).
const (
	h264TypeMask  = 0x1f
	h264Slice     = 1
	h264IDR       = 5
	h264SPS       = 7
	h264Delimiter = 9
	h264Filler    = 12
	h264STAPA     = 24
	h264FUA       = 28
	h264FUB       = 29

	h264Cite = "RFC 6184 §5.2"
)

func h264Codec() Codec { return videoCodec(h264Layout) }

func h264Layout(f Format) (videoLayout, error) {
	mode, _, err := fmtp.H264PacketizationMode.Get(f.Params)
	if err != nil {
		return videoLayout{}, refuse(ErrMalformed, "RFC 6184 §8.1", "%v", err)
	}
	if mode > 1 {
		return videoLayout{}, refuse(ErrNoPacketizer, "RFC 6184 §6.4", "H264 with packetization-mode=%d (payload type %d) can only be relayed", mode, f.PayloadType)
	}
	return videoLayout{
		cite: h264Cite,
		check: func(picture []byte, room int) error {
			return checkAnnexB(picture, h264Cite, func(unit []byte) (bool, error) { return checkH264Unit(unit, room, mode == 1) })
		},
		split: func(picture []byte, room uint16) [][]byte {
			// With STAP-A, pion keeps one SPS and one PPS, and drops both if they do not fit.
			return splitAnnexB(picture, room, (&codecs.H264Payloader{DisableStapA: true}).Payload)
		},
		inspect:   inspectH264,
		newReader: newH264Reader,
	}, nil
}

func checkH264Unit(unit []byte, room int, mayFragment bool) (sent bool, err error) {
	switch kind := unit[0] & h264TypeMask; {
	case kind == 0 || kind >= h264STAPA:
		return false, refuse(ErrMalformed, h264Cite, "a NAL unit has type %d; RTP carries 1 to 23", kind)
	case kind == h264Delimiter || kind == h264Filler:
		return false, nil
	case len(unit) > room && !mayFragment:
		return false, refuse(ErrLimit, "RFC 6184 §6.2",
			"a NAL unit has %d octets, the MTU leaves %d, and packetization-mode=0 forbids fragments; limit the encoder's slice size", len(unit), room)
	}
	return true, nil
}

func inspectH264(payload []byte) (piece, error) {
	switch kind := payload[0] & h264TypeMask; {
	case kind == h264FUA:
		if len(payload) < 2 {
			return piece{}, refuse(ErrMalformed, "RFC 6184 §5.8", "a fragment ends before its header")
		}
		return fragmentPiece(payload[1], h264First(payload[1], payload[2:])), nil
	case kind == h264STAPA:
		if len(payload) < 4 {
			return piece{}, refuse(ErrMalformed, "RFC 6184 §5.7.1", "an aggregate of %d octets has no NAL unit", len(payload))
		}
		_, err := new(codecs.H264Packet).Unmarshal(payload)
		return piece{first: h264First(payload[3], payload[4:])}, err
	case kind > h264STAPA && kind <= h264FUB:
		return piece{}, refuse(ErrMalformed, "RFC 6184 §5.4", "packet type %d belongs to the interleaved mode", kind)
	}
	return piece{first: h264First(payload[0], payload[1:])}, nil
}

func h264First(header byte, body []byte) certainty {
	switch kind := header & h264TypeMask; kind {
	case h264Delimiter, h264SPS:
		return certainly
	case h264Slice, h264IDR:
		return sliceFirst(body, kind == h264IDR)
	}
	return possibly
}

func newH264Reader() pictureReader {
	var depacketizer codecs.H264Packet
	return &joiner{unmarshal: func(payload []byte) ([]byte, error) {
		if kind := payload[0] & h264TypeMask; kind == 0 || kind > h264FUB {
			return nil, nil // reserved types are ignored (RFC 6184 §5.4)
		}
		return depacketizer.Unmarshal(payload)
	}}
}
