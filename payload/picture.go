package payload

import (
	"encoding/binary"
	"math"
)

const (
	// maxPictureSize bounds what is sent or assembled as one picture.
	maxPictureSize = 8 << 20
	// minPictureRoom is more than the longest header that a video payload gets.
	minPictureRoom = 16
	// pictureIDLong marks a picture ID of 15 bits (RFC 7741 §4.2, RFC 9628 §4.2).
	pictureIDLong = 0x8000
)

// videoLayout binds pion's code for one video format. pion's payloaders drop what
// they cannot send and its depacketizers trust the order of their input, so both
// are used only on what has been checked, and for one picture each.
type videoLayout struct {
	cite string // the clause that defines the payload

	// check says why split would lose some of a picture, which is not empty.
	check func(picture []byte, room int) error
	// split cuts a checked picture into payloads of at most room octets.
	split func(picture []byte, room uint16) [][]byte
	// idOffset is where a payload from split has its picture ID, or 0.
	idOffset int

	// inspect validates a payload, which is not empty, by itself.
	inspect func(payload []byte) (piece, error)
	// newReader returns a reader for the inspected payloads of one picture.
	newReader func() pictureReader
}

// piece is what a payload says about its place in a picture.
type piece struct {
	first      certainty // that no packet of the picture comes before it
	continues  bool      // it starts inside a unit: a NAL unit, an OBU or a layer's frame
	unfinished bool      // it ends inside one
}

type certainty uint8

const (
	certainlyNot certainty = iota
	possibly
	certainly
)

// pictureReader joins the payloads of one picture.
type pictureReader interface {
	// read takes the next payload, and may keep it.
	read(payload []byte) error
	picture() []byte
}

// joiner is a pictureReader that strings together what a pion depacketizer returns.
type joiner struct {
	unmarshal func(payload []byte) ([]byte, error)
	data      []byte
}

func (j *joiner) read(payload []byte) error {
	data, err := j.unmarshal(payload)
	j.data = append(j.data, data...)
	return err
}

func (j *joiner) picture() []byte { return j.data }

func videoCodec(layoutOf func(Format) (videoLayout, error)) Codec {
	return Codec{
		NewPacker: func(s Setup) (Packer, error) {
			layout, err := layoutOf(s.Format)
			if err != nil {
				return nil, err
			}
			room := min(s.MaxPayload, math.MaxUint16)
			if room < minPictureRoom {
				return nil, refuse(ErrLimit, "", "the MTU leaves %d octets for a payload, and %s needs %d", room, s.Name, minPictureRoom)
			}
			return &picturePacker{layout, clock(s.ClockRate), room}, nil
		},
		NewUnpacker: func(s Setup) (Unpacker, error) {
			layout, err := layoutOf(s.Format)
			if err != nil {
				return nil, err
			}
			return &pictureAssembler{videoLayout: layout, payloadType: s.PayloadType}, nil
		},
	}
}

type picturePacker struct {
	videoLayout
	clock clock
	room  int
}

func (p *picturePacker) Check(f Frame) (uint32, error) {
	switch {
	case len(f.Data) == 0:
		return 0, refuse(ErrMalformed, p.cite, "the picture is empty")
	case len(f.Data) > maxPictureSize:
		return 0, refuse(ErrLimit, "", "a picture has %d octets; up to %d are possible", len(f.Data), maxPictureSize)
	case p.check != nil:
		if err := p.check(f.Data, p.room); err != nil {
			return 0, err
		}
	}
	return uint32(p.clock.ticks(f.Duration)), nil
}

// Pack numbers the pictures itself, since pion's count would start again with each negotiation.
func (p *picturePacker) Pack(out *Output, f Frame) {
	payloads := p.split(f.Data, uint16(p.room))
	for i, payload := range payloads {
		if p.idOffset > 0 {
			binary.BigEndian.PutUint16(payload[p.idOffset:], pictureIDLong|out.pictureID)
		}
		copy(out.Add(f.Timestamp, i == len(payloads)-1, len(payload)), payload)
	}
	out.pictureID++
}

func (*picturePacker) Flush(*Output) {}

func (s *sender) isVideo() bool {
	_, ok := s.packer.(*picturePacker)
	return ok
}
