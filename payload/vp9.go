package payload

import (
	"encoding/binary"
	"slices"

	"github.com/pion/rtp/codecs"
	"github.com/pion/rtp/codecs/vp9"
)

// The payload descriptor as pion writes it (RFC 9628 §4.2).
const (
	vp9Cite           = "RFC 9628 §4.2"
	vp9Predicted      = 0x40
	vp9HasStructure   = 0x02
	vp9DescriptorSize = 3
	vp9StructureSize  = 8
)

// The index of a superframe (VP9 bitstream specification, Annex B).
const (
	vp9IndexMarker = 0xc0 | 3<<3 // with sizes of 4 octets
	vp9MaxFrames   = 8
)

func vp9Codec() Codec { return videoCodec(vp9Layout) }

func vp9Layout(Format) (videoLayout, error) {
	return videoLayout{
		cite: vp9Cite, check: checkVP9, split: splitVP9, idOffset: 1,
		inspect: inspectVP9, newReader: func() pictureReader { return new(vp9Reader) },
	}, nil
}

func checkVP9(picture []byte, _ int) error {
	if err := new(vp9.Header).Unmarshal(picture); err != nil {
		return refuse(ErrMalformed, vp9Cite, "the picture has no VP9 frame header: %v", err)
	}
	return nil
}

// splitVP9 uses the non-flexible mode, since in the other pion marks no picture as predicted.
func splitVP9(picture []byte, room uint16) [][]byte {
	payloader := codecs.VP9Payloader{InitialPictureIDFn: func() uint16 { return 0 }}
	payloads := payloader.Payload(room, picture)
	var header vp9.Header
	if header.Unmarshal(picture) == nil && header.ShowExistingFrame { // pion takes it for a key picture of size 0
		payloads[0] = slices.Delete(payloads[0], vp9DescriptorSize, vp9DescriptorSize+vp9StructureSize)
		for _, payload := range payloads {
			payload[0] = payload[0]&^vp9HasStructure | vp9Predicted
		}
	}
	return payloads
}

func inspectVP9(payload []byte) (piece, error) {
	var p codecs.VP9Packet
	_, err := p.Unmarshal(payload)
	part := piece{continues: !p.B, unfinished: !p.E}
	switch {
	case p.B && p.SID == 0:
		part.first = certainly
	case p.B && !p.D:
		part.first = possibly
	}
	return part, err
}

// vp9Reader makes a superframe of a picture that has several spatial layers.
type vp9Reader struct {
	data  []byte
	sizes []uint32
}

func (r *vp9Reader) read(payload []byte) error {
	var p codecs.VP9Packet // a used one would keep adding to its lists
	data, err := p.Unmarshal(payload)
	if err != nil {
		return err
	}
	if p.B {
		r.sizes = append(r.sizes, 0)
	}
	if len(r.sizes) > vp9MaxFrames {
		return refuse(ErrLimit, vp9Cite, "a picture has more than %d frames", vp9MaxFrames)
	}
	r.sizes[len(r.sizes)-1] += uint32(len(data))
	r.data = append(r.data, data...)
	return nil
}

func (r *vp9Reader) picture() []byte {
	if len(r.sizes) < 2 {
		return r.data
	}
	marker := vp9IndexMarker | byte(len(r.sizes)-1)
	data := r.data
	data = append(data, marker)
	for _, size := range r.sizes {
		data = binary.LittleEndian.AppendUint32(data, size)
	}
	return append(data, marker)
}
