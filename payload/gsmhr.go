package payload

import (
	"bytes"
	"time"

	"github.com/pion/rtp"
)

// The payload of RFC 5993 §5.2.
const (
	gsmHRTicks   = 160
	gsmHRSize    = 14   // of a speech or SID frame
	gsmHRFollows = 0x80 // the F bit

	gsmHRTypeMask = 0x70
	gsmHRSpeech   = 0x00
	gsmHRSID      = 0x20
	gsmHRNoData   = 0x70
)

// gsmHRCodec serves GSM-HR-08 (RFC 5993).
func gsmHRCodec() Codec {
	const cite = "RFC 5993 §7.1"
	return Codec{
		Kinds: []Kind{Media, SID, NoData},
		NewPacker: func(s Setup) (Packer, error) {
			bundle, err := newBundler(s.Format, cite, 1, writeGSMHR)
			if err != nil {
				return nil, err
			}
			return &gsmHRPacker{bundler: bundle, sidInterval: clock(s.ClockRate).ticks(s.sidInterval)}, bundle.checkMTU(0, gsmHRSize)
		},
		NewUnpacker: func(s Setup) (Unpacker, error) {
			maxRed, err := maxRedOf(s.Format, cite)
			return gsmHRUnpacker{maxRed}, err
		},
	}
}

type gsmHRPacker struct {
	bundler
	sidInterval int64  // in ticks
	silent      bool   // a SID was sent since the last speech frame
	lastSID     uint32 // its timestamp
}

func (p *gsmHRPacker) Check(f Frame) (uint32, error) {
	switch {
	case f.Kind == NoData:
		return checkEmpty(f, gsmHRTicks, "RFC 5993 §5.2")
	case len(f.Data) != gsmHRSize:
		return 0, refuse(ErrMalformed, "RFC 5993 §5.2", "a GSM-HR frame has %d octets instead of %d", len(f.Data), gsmHRSize)
	case f.Kind == SID && (f.Data[4]&0x7f != 0x7f || bytes.Count(f.Data[5:], []byte{0xff}) != gsmHRSize-5):
		return 0, refuse(ErrMalformed, "RFC 5993 §5.2.2", "the last 79 bits of a GSM-HR SID frame are not all ones")
	}
	return gsmHRTicks, nil
}

func (p *gsmHRPacker) Pack(out *Output, f Frame) {
	switch f.Kind {
	case Media:
		p.silent = false
	case SID:
		if p.silent && int64(f.Timestamp-p.lastSID) < p.sidInterval { // RFC 5993 §5.3.1
			p.Flush(out)
			return
		}
		p.silent, p.lastSID = true, f.Timestamp
	default:
	}
	p.bundler.Pack(out, f)
	if lastsSeveralFrames(f) {
		p.Flush(out)
	}
}

func (p *gsmHRPacker) SetRedundancy(copies int) error {
	if err := p.checkRedundancy(copies, gsmHRSize); err != nil {
		return err
	}
	p.copies = copies
	return nil
}

func writeGSMHR(out *Output, frames []*Frame) {
	size := 0
	for _, f := range frames {
		size += len(f.Data)
	}
	if size == 0 {
		return // No_Data travels only beside other frames (RFC 5993 §5.2)
	}
	payload := out.Add(frames[0].Timestamp, frames[0].Talkspurt, len(frames)+size)
	data := payload[len(frames):]
	for i, f := range frames {
		switch f.Kind {
		case SID:
			payload[i] = gsmHRFollows | gsmHRSID
		case NoData:
			payload[i] = gsmHRFollows | gsmHRNoData
		default:
			payload[i] = gsmHRFollows | gsmHRSpeech
		}
		data = data[copy(data, f.Data):]
	}
	payload[len(frames)-1] &^= gsmHRFollows
}

type gsmHRUnpacker struct{ maxRed time.Duration }

func (u gsmHRUnpacker) Spread() Spread { return Spread{Redundancy: u.maxRed} }

func (gsmHRUnpacker) Unpack(dst []Frame, p *rtp.Packet) ([]Frame, error) {
	toc, data, err := splitGSMHR(p.Payload)
	if err != nil {
		return dst, err
	}
	for i, entry := range toc {
		frame := Frame{
			Kind: NoData, Duration: frameTime, Timestamp: p.Timestamp + uint32(i)*gsmHRTicks,
			PayloadType: p.PayloadType, Talkspurt: p.Marker && i == 0,
		}
		if frameType := entry & gsmHRTypeMask; frameType != gsmHRNoData {
			frame.Kind, frame.Data, data = Media, data[:gsmHRSize:gsmHRSize], data[gsmHRSize:]
			if frameType == gsmHRSID {
				frame.Kind = SID
			}
		}
		dst = append(dst, frame)
	}
	return dst, nil
}

// splitGSMHR parts the table of contents from the speech data, and checks that they agree.
func splitGSMHR(payload []byte) (toc, data []byte, err error) {
	octets := 0
	for i, entry := range payload {
		switch entry & gsmHRTypeMask {
		case gsmHRSpeech, gsmHRSID:
			octets += gsmHRSize
		case gsmHRNoData:
		default:
			return nil, nil, refuse(ErrMalformed, "RFC 5993 §5.2", "GSM-HR frame type %d is reserved", entry&gsmHRTypeMask>>4)
		}
		if i == maxPacketFrames {
			return nil, nil, errTooManyFrames()
		}
		if entry&gsmHRFollows != 0 {
			continue
		}
		if toc, data = payload[:i+1], payload[i+1:]; len(data) != octets {
			return nil, nil, refuse(ErrMalformed, "RFC 5993 §5.3.3", "the GSM-HR table of contents lists %d octets of frames, and %d follow", octets, len(data))
		}
		return toc, data, nil
	}
	return nil, nil, refuse(ErrMalformed, "RFC 5993 §5.2", "a GSM-HR payload of %d octets ends inside its table of contents", len(payload))
}
