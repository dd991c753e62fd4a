package payload

import "github.com/pion/rtp/codecs"

func vp8Codec() Codec { return videoCodec(vp8Layout) }

func vp8Layout(Format) (videoLayout, error) {
	return videoLayout{
		cite: "RFC 7741 §4.2",
		split: func(picture []byte, room uint16) [][]byte {
			return (&codecs.VP8Payloader{EnablePictureID: true}).Payload(room, picture)
		},
		idOffset:  2,
		inspect:   inspectVP8,
		newReader: func() pictureReader { return &joiner{unmarshal: new(codecs.VP8Packet).Unmarshal} },
	}, nil
}

func inspectVP8(payload []byte) (piece, error) {
	var p codecs.VP8Packet
	if _, err := p.Unmarshal(payload); err != nil || p.S == 0 || p.PID != 0 {
		return piece{}, err
	}
	return piece{first: certainly}, nil
}
