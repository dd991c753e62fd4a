package payload

import (
	"github.com/sdpneg/sdpneg/fmtp"
)

// A frame's header octet in the storage format (RFC 4867 §5.3) is also its entry in
// the table of contents, but for the F bit (§4.3.2, §4.4.2).
const (
	amrFollows    = 0x80
	amrHeaderMask = 0x7c // FT and Q

	amrSpeechLost = 14
	amrNoData     = 15

	amrNoDataHeader = amrNoData<<3 | 0x04
	amrMaxChannels  = 6
)

func amrFrameType(header byte) int { return int(header >> 3 & 0x0f) }

// amrVariant is what tells AMR from AMR-WB.
type amrVariant struct {
	name, cite string
	ticks      uint32
	modeSet    fmtp.Param[[]int]
	sid        int     // the frame type after the last speech mode
	bits       [16]int // by frame type; negative for one that must not be used
}

func amrCodec() Codec {
	return (&amrVariant{
		name: "AMR", cite: "RFC 4867 §8.1", ticks: 160, modeSet: fmtp.AMRModeSet, sid: 8,
		bits: [16]int{95, 103, 118, 134, 148, 159, 204, 244, 39, -1, -1, -1, -1, -1, -1, 0},
	}).codec()
}

func amrWBCodec() Codec {
	return (&amrVariant{
		name: "AMR-WB", cite: "RFC 4867 §8.2", ticks: 320, modeSet: fmtp.AMRWBModeSet, sid: 9,
		bits: [16]int{132, 177, 253, 285, 317, 365, 397, 461, 477, 40, -1, -1, -1, -1, 0, 0},
	}).codec()
}

func (v *amrVariant) codec() Codec {
	return Codec{Kinds: []Kind{Media, SID, NoData}, NewPacker: v.newPacker, NewUnpacker: v.newUnpacker}
}

// storedSize returns the octets of a frame in the storage format.
func (v *amrVariant) storedSize(frameType int) int { return 1 + (v.bits[frameType]+7)/8 }

func (v *amrVariant) errFrameType(frameType int) error {
	return refuse(ErrMalformed, "RFC 4867 §4.3.2", "%s frame type %d must not be used", v.name, frameType)
}

// kindOf returns the kind of a valid frame-block: that of its most active channel.
func (v *amrVariant) kindOf(block []byte) Kind {
	kind := NoData
	for len(block) > 0 {
		frameType := amrFrameType(block[0])
		if frameType < v.sid || frameType == amrSpeechLost {
			return Media
		}
		if frameType == v.sid {
			kind = SID
		}
		block = block[v.storedSize(frameType):]
	}
	return kind
}

// amrModeMask has bit n set for mode n.
type amrModeMask uint16

func (m amrModeMask) has(mode int) bool { return m>>mode&1 != 0 }

func (m amrModeMask) list() (modes []int) {
	for mode := range amrNoData {
		if m.has(mode) {
			modes = append(modes, mode)
		}
	}
	return modes
}

// amrLayout is a variant as negotiated.
type amrLayout struct {
	*amrVariant
	channels int
	modes    amrModeMask
	aligned  bool
	// The bits of the payload header and of an entry in the table of contents.
	headerBits, entryBits int
}

func (v *amrVariant) layoutOf(f Format) (amrLayout, error) {
	l := amrLayout{amrVariant: v, channels: f.Channels, headerBits: 4, entryBits: 6}
	if f.Channels > amrMaxChannels {
		return l, refuse(ErrMalformed, v.cite, "%s has 1 to %d channels, not %d", v.name, amrMaxChannels, f.Channels)
	}
	for _, p := range [...]fmtp.Param[int]{fmtp.AMRCRC, fmtp.AMRRobustSorting, fmtp.Interleaving} {
		value, err := v.param(p, f)
		if err != nil {
			return l, err
		}
		if value != 0 {
			return l, refuse(ErrNoPacketizer, "RFC 4867 §4.5", "%s with %s=%d can only be relayed", v.name, p.Name(), value)
		}
	}
	modes, restricted, err := v.modeSet.Get(f.Params)
	if err != nil {
		return l, refuse(ErrMalformed, v.cite, "%v", err)
	}
	if !restricted {
		l.modes = 1<<v.sid - 1
	}
	for _, mode := range modes {
		l.modes |= 1 << mode
	}
	aligned, err := v.param(fmtp.AMROctetAlign, f)
	if aligned == 1 {
		l.aligned, l.headerBits, l.entryBits = true, 8, 8
	}
	return l, err
}

// param returns the value of an integer parameter, or 0 if it is absent.
func (v *amrVariant) param(p fmtp.Param[int], f Format) (int, error) {
	value, _, err := p.Get(f.Params)
	if err != nil {
		return 0, refuse(ErrMalformed, v.cite, "%v", err)
	}
	return value, nil
}

// wireBits returns the room that a frame's speech takes in a payload.
func (l *amrLayout) wireBits(frameType int) int {
	if l.aligned {
		return (l.bits[frameType] + 7) &^ 7
	}
	return l.bits[frameType]
}

// canRequest reports whether a CMR means anything here (§4.3.1, erratum 4349).
func (l *amrLayout) canRequest(mode uint8) bool { return mode == AnyMode || l.modes.has(int(mode)) }

// amrPutOctet writes 8 bits at a bit offset of a zeroed payload. Any past its end must be zero.
func amrPutOctet(payload []byte, at int, octet byte) {
	i, shift := at>>3, at&7
	payload[i] |= octet >> shift
	if i+1 < len(payload) {
		payload[i+1] |= octet << (8 - shift)
	}
}

// amrOctetAt reads 8 bits at a bit offset, with zeros for any past the end.
func amrOctetAt(payload []byte, at int) byte {
	i, shift := at>>3, at&7
	octet := payload[i] << shift
	if i+1 < len(payload) {
		octet |= payload[i+1] >> (8 - shift)
	}
	return octet
}

// amrKeep clears all but the first bits of an octet, which drops the padding.
func amrKeep(octet byte, bits int) byte { return octet &^ (0xff >> uint(bits)) }
