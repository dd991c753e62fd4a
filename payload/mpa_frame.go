package payload

const mpaClock clock = 90000

const (
	mpaFrameHeaderSize = 4
	mpaLargestFrame    = 2881 // Layer II at 160 kbit/s and 8 kHz, padded

	// mpaParts divides a tick so that every frame is whole parts: 90000/44100 is 100/49.
	mpaParts = 49
)

// The kbit/s of each bit rate index, for Layers I, II and III.
var (
	mpeg1Bitrates = [3][15]int{
		{0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448},
		{0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384},
		{0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320},
	}
	mpeg2Bitrates = [3][15]int{
		{0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256},
		{0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160},
		{0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160},
	}
)

// mpaFrame is what the header of an MPEG audio frame says of its extent.
type mpaFrame struct {
	size  int // in octets, with the header
	parts int // its length in time
}

// parseMPAFrame reads the header at the start of data (ISO/IEC 11172-3 and 13818-3).
func parseMPAFrame(data []byte) (mpaFrame, error) {
	const cite = "RFC 2250 §3.2"
	if len(data) < mpaFrameHeaderSize || data[0] != 0xff || data[1]&0xe0 != 0xe0 {
		return mpaFrame{}, refuse(ErrMalformed, cite, "%d octets do not start with an MPEG audio header", len(data))
	}
	version, layer := data[1]>>3&3, 4-int(data[1]>>1&3)
	bitrateIndex, rateIndex, padding := data[2]>>4, data[2]>>2&3, int(data[2]>>1&1)
	switch {
	case version == 1 || layer == 4 || bitrateIndex == 15 || rateIndex == 3:
		return mpaFrame{}, refuse(ErrMalformed, cite, "the MPEG audio header %x has a reserved value", data[:mpaFrameHeaderSize])
	case bitrateIndex == 0:
		return mpaFrame{}, refuse(ErrLimit, cite, "an MPEG audio frame in free format does not state its size")
	}
	const mpeg1 = 3 // 2 is MPEG-2, at half its sampling rates, and 0 is MPEG-2.5, at a quarter
	rate := [...]int{44100, 48000, 32000}[rateIndex] / [...]int{4, 0, 2, 1}[version]
	bitrates := &mpeg2Bitrates
	if version == mpeg1 {
		bitrates = &mpeg1Bitrates
	}
	samples, slotSize := 1152, 1
	switch {
	case layer == 1:
		samples, slotSize = 384, 4
	case layer == 3 && version != mpeg1:
		samples = 576
	}
	slots := samples/8/slotSize*bitrates[layer-1][bitrateIndex]*1000/rate + padding
	return mpaFrame{size: slots * slotSize, parts: int(int64(samples) * int64(mpaClock) * mpaParts / int64(rate))}, nil
}

// mpaCarry is the part of a tick that the frames so far have left over.
type mpaCarry int

// add returns the whole ticks of the next frame, and the new carry.
func (c mpaCarry) add(f mpaFrame) (uint32, mpaCarry) {
	parts := int(c) + f.parts
	return uint32(parts / mpaParts), mpaCarry(parts % mpaParts)
}
