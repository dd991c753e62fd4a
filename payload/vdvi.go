package payload

import "github.com/pion/rtp"

// vdviCode is a pattern in the low bits of an octet.
type vdviCode struct{ pattern, bits uint8 }

// vdviCodes has the pattern of each DVI4 codeword (RFC 3551 §4.5.17).
var vdviCodes = [16]vdviCode{
	{0b00, 2}, {0b010, 3}, {0b1100, 4}, {0b11100, 5}, {0b111100, 6}, {0b1111100, 7}, {0b11111100, 8}, {0b11111110, 8},
	{0b10, 2}, {0b011, 3}, {0b1101, 4}, {0b11101, 5}, {0b111101, 6}, {0b1111101, 7}, {0b11111101, 8}, {0b11111111, 8},
}

// vdviCodewords has the DVI4 codeword whose pattern starts each run of eight bits.
var vdviCodewords = func() (table [256]byte) {
	for codeword, code := range vdviCodes {
		spare := 8 - code.bits
		for rest := range 1 << spare {
			table[int(code.pattern)<<spare|rest] = byte(codeword)
		}
	}
	return table
}()

// vdviCodec serves VDVI. Its frames are DVI4 blocks, and the variable-length
// codes exist only on the wire.
func vdviCodec() Codec {
	return Codec{
		NewPacker:   func(s Setup) (Packer, error) { return &vdviPacker{s.Format}, checkDVI4Room(s.Format) },
		NewUnpacker: func(s Setup) (Unpacker, error) { return &vdviUnpacker{clock: clock(s.ClockRate)}, nil },
	}
}

// vdviCodeAt returns the pattern for sample i of a DVI4 block.
func vdviCodeAt(block []byte, i int) vdviCode {
	return vdviCodes[block[dvi4HeaderSize+i/2]>>(4-i%2*4)&0xF]
}

type vdviPacker struct{ format Format }

// measure returns the samples of f and the size of their payload. Unlike DVI4,
// VDVI can carry an odd number, which only the frame's Duration tells.
func (p *vdviPacker) measure(f Frame) (samples, size int, err error) {
	if samples, err = dvi4Samples(f.Data); err != nil {
		return 0, 0, err
	}
	if f.Duration > 0 && f.Duration == clock(p.format.ClockRate).duration(int64(samples-1)) {
		samples--
	}
	bits := 0
	for i := range samples {
		bits += int(vdviCodeAt(f.Data, i).bits)
	}
	return samples, dvi4HeaderSize + (bits+7)/8, nil
}

func (p *vdviPacker) Check(f Frame) (uint32, error) {
	samples, size, err := p.measure(f)
	if err != nil {
		return 0, err
	}
	return uint32(samples), checkDVI4Limits(&p.format, samples, size)
}

func (p *vdviPacker) Pack(out *Output, f Frame) {
	samples, size, _ := p.measure(f)
	payload := out.Add(f.Timestamp, f.Talkspurt, size)
	copy(payload, f.Data[:dvi4HeaderSize])
	payload[dvi4Reserved] = 0

	rest := payload[dvi4HeaderSize:]
	var window uint // its low bits are not yet written
	var held uint8
	for i := range samples {
		code := vdviCodeAt(f.Data, i)
		window = window<<code.bits | uint(code.pattern)
		if held += code.bits; held >= 8 {
			held -= 8
			rest[0], rest = byte(window>>held), rest[1:]
		}
	}
	if held > 0 {
		rest[0] = byte(window<<(8-held)) | 0xFF>>held
	}
}

func (*vdviPacker) Flush(*Output) {}

type vdviUnpacker struct {
	clock clock
	block []byte
}

func (u *vdviUnpacker) Unpack(dst []Frame, p *rtp.Packet) ([]Frame, error) {
	switch size := len(p.Payload); {
	case size == 0 || size == dvi4HeaderSize:
		return dst, nil // RFC 3551 §4.2 allows 0 ms of audio
	case size < dvi4HeaderSize:
		return dst, errShortDVI4(p.Payload)
	}
	u.block = append(u.block[:0], p.Payload[:dvi4HeaderSize]...)
	samples, err := u.decode(p.Payload[dvi4HeaderSize:])
	if err != nil {
		return dst, err
	}
	return append(dst, dvi4Frame(p, u.block, samples, u.clock)), nil
}

// decode appends the DVI4 codewords of data to the block, and counts them.
func (u *vdviUnpacker) decode(data []byte) (samples int, err error) {
	for at, end := 0, 8*len(data); at < end; samples++ {
		next := vdviPeek(data, at)
		codeword := vdviCodewords[next]
		bits := int(vdviCodes[codeword].bits)
		if at+bits > end {
			if next != 0xFF {
				return 0, refuse(ErrMalformed, "RFC 3551 §4.5.17", "the last %d bits are neither a VDVI pattern nor a padding of ones", end-at)
			}
			break
		}
		at += bits
		if samples%2 == 0 {
			u.block = append(u.block, codeword<<4)
		} else {
			u.block[len(u.block)-1] |= codeword
		}
	}
	return samples, nil
}

// vdviPeek returns the eight bits from bit at on, with ones beyond the end.
func vdviPeek(data []byte, at int) byte {
	second := byte(0xFF)
	if at/8+1 < len(data) {
		second = data[at/8+1]
	}
	return data[at/8]<<(at%8) | second>>(8-at%8)
}
