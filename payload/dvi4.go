package payload

import "github.com/pion/rtp"

// The block of RFC 3551 §4.5.1.
const (
	dvi4Cite       = "RFC 3551 §4.5.1"
	dvi4HeaderSize = 4
	dvi4Reserved   = 3 // the header octet that a sender sets to zero
)

// dvi4Codec serves DVI4. A block is a packet: to cut one would take the state of
// a decoder, for the header of the second part.
func dvi4Codec() Codec {
	return Codec{
		NewPacker:   func(s Setup) (Packer, error) { return &dvi4Packer{s.Format}, checkDVI4Room(s.Format) },
		NewUnpacker: func(s Setup) (Unpacker, error) { return dvi4Unpacker{clock(s.ClockRate)}, nil },
	}
}

// checkDVI4Room refuses an MTU that no block fits.
func checkDVI4Room(f Format) error {
	if f.MaxPayload <= dvi4HeaderSize {
		return errOverMTU(dvi4HeaderSize+1, f.MaxPayload)
	}
	return nil
}

// dvi4Samples returns the number of samples in a block that is to be sent.
func dvi4Samples(block []byte) (int, error) {
	if len(block) <= dvi4HeaderSize {
		return 0, errShortDVI4(block)
	}
	return 2 * (len(block) - dvi4HeaderSize), nil
}

func errShortDVI4(block []byte) error {
	return refuse(ErrMalformed, dvi4Cite, "%d octets are not a header of %d and samples", len(block), dvi4HeaderSize)
}

// checkDVI4Limits tests a block that takes a payload of size octets.
func checkDVI4Limits(f *Format, samples, size int) error {
	if size > f.MaxPayload {
		return errOverMTU(size, f.MaxPayload)
	}
	if length := clock(f.ClockRate).duration(int64(samples)); f.MaxPacketTime > 0 && length > f.MaxPacketTime {
		return refuse(ErrLimit, "RFC 8866 §6.5", "a block of %v cannot be cut, and maxptime is %v", length, f.MaxPacketTime)
	}
	return nil
}

// dvi4Frame returns the frame for a block that came in p.
func dvi4Frame(p *rtp.Packet, block []byte, samples int, c clock) Frame {
	return Frame{
		Data: block, Duration: c.duration(int64(samples)),
		Timestamp: p.Timestamp, PayloadType: p.PayloadType, Talkspurt: p.Marker,
	}
}

type dvi4Packer struct{ format Format }

func (p *dvi4Packer) Check(f Frame) (uint32, error) {
	samples, err := dvi4Samples(f.Data)
	if err != nil {
		return 0, err
	}
	return uint32(samples), checkDVI4Limits(&p.format, samples, len(f.Data))
}

func (*dvi4Packer) Pack(out *Output, f Frame) {
	payload := out.Add(f.Timestamp, f.Talkspurt, len(f.Data))
	copy(payload, f.Data)
	payload[dvi4Reserved] = 0
}

func (*dvi4Packer) Flush(*Output) {}

type dvi4Unpacker struct{ clock clock }

func (u dvi4Unpacker) Unpack(dst []Frame, p *rtp.Packet) ([]Frame, error) {
	if len(p.Payload) == 0 || len(p.Payload) == dvi4HeaderSize {
		return dst, nil // RFC 3551 §4.2 allows 0 ms of audio
	}
	samples, err := dvi4Samples(p.Payload)
	if err != nil {
		return dst, err
	}
	return append(dst, dvi4Frame(p, p.Payload, samples, u.clock)), nil
}
