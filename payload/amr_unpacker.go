package payload

import (
	"time"

	"github.com/pion/rtp"
)

type amrUnpacker struct {
	amrLayout
	maxRed  time.Duration
	headers []byte // the table of contents of the last packet
	stored  []byte // its frames
}

func (v *amrVariant) newUnpacker(s Setup) (Unpacker, error) {
	layout, err := v.layoutOf(s.Format)
	if err != nil {
		return nil, err
	}
	maxRed, err := maxRedOf(s.Format, v.cite)
	return &amrUnpacker{amrLayout: layout, maxRed: maxRed}, err
}

func (u *amrUnpacker) Spread() Spread { return Spread{Redundancy: u.maxRed} }

func (u *amrUnpacker) Unpack(dst []Frame, p *rtp.Packet) ([]Frame, error) {
	at, err := u.readContents(p.Payload)
	if err != nil {
		return dst, err
	}
	var request ModeRequest
	if mode := p.Payload[0] >> 4; u.canRequest(mode) {
		request = ModeRequest{Mode: mode, Valid: true}
	}
	u.stored = u.stored[:0]
	for i := range len(u.headers) / u.channels {
		start := len(u.stored)
		for _, header := range u.headers[i*u.channels:][:u.channels] {
			u.store(header, p.Payload, at)
			at += u.wireBits(amrFrameType(header))
		}
		block := u.stored[start:len(u.stored):len(u.stored)]
		kind := u.kindOf(block)
		if kind == NoData {
			block = nil
		}
		dst = append(dst, Frame{
			Kind: kind, Data: block, Duration: frameTime, Timestamp: p.Timestamp + uint32(i)*u.ticks,
			PayloadType: p.PayloadType, Talkspurt: p.Marker && i == 0 && kind == Media, ModeRequest: request,
		})
	}
	return dst, nil
}

// store appends the frame at a bit offset of payload in the storage format.
func (u *amrUnpacker) store(header byte, payload []byte, at int) {
	stored := u.stored
	stored = append(stored, header)
	for left := u.bits[amrFrameType(header)]; left > 0; left, at = left-8, at+8 {
		stored = append(stored, amrKeep(amrOctetAt(payload, at), left))
	}
	u.stored = stored
}

// readContents fills u.headers, checks them against the payload's length and
// returns the bit offset of the speech data.
func (u *amrUnpacker) readContents(payload []byte) (int, error) {
	u.headers = u.headers[:0]
	at, speech := u.headerBits, 0
	for follows := true; follows; at += u.entryBits {
		if at+u.entryBits > 8*len(payload) {
			return 0, refuse(ErrMalformed, "RFC 4867 §4.5.1", "an %s payload of %d octets ends inside its table of contents", u.name, len(payload))
		}
		if len(u.headers) == maxPacketFrames*u.channels {
			return 0, errTooManyFrames()
		}
		entry := amrOctetAt(payload, at)
		frameType := amrFrameType(entry)
		if u.bits[frameType] < 0 {
			return 0, u.errFrameType(frameType)
		}
		u.headers = append(u.headers, entry&amrHeaderMask)
		speech, follows = speech+u.wireBits(frameType), entry&amrFollows != 0
	}
	if len(u.headers)%u.channels != 0 {
		return 0, refuse(ErrMalformed, "RFC 4867 §4.3.2", "%d %s frames are not whole blocks of %d channels", len(u.headers), u.name, u.channels)
	}
	if size := (at + speech + 7) / 8; size != len(payload) {
		return 0, refuse(ErrMalformed, "RFC 4867 §4.5.1", "the %s table of contents makes a payload of %d octets, and it has %d", u.name, size, len(payload))
	}
	return at, nil
}
