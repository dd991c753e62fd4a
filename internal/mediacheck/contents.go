package mediacheck

import (
	"bytes"
	"slices"

	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/payload"
)

// checkContents applies the rules that need no other packet, to a payload that unpacked.
func (r *reading) checkContents(frames []payload.Frame) {
	if len(frames) == 0 {
		return
	}
	data := r.packet.Payload
	switch r.family {
	case g719:
		r.checkG719Table(data)
	case gsmHR:
		for i := range frames {
			r.checkZero(data[i]&0x0f, "RFC 5993 §5.2", "the R bits of a ToC entry")
			r.checkGSMHRSID(&frames[i])
		}
	case amr:
		if r.octetAligned {
			r.checkZero(data[0]&0x0f, "RFC 4867 §4.4.1", "the R bits after CMR")
		}
		r.checkModes(frames)
	case event:
		for i := range frames {
			r.checkEvent(&frames[i])
		}
	default:
		r.checkAnnex(frames)
	}
}

func (r *reading) checkZero(bits byte, cite, field string) {
	if bits == 0 {
		return
	}
	if f := r.breaks(rule.RTPReservedBits); f != nil {
		f.describe(cite, "a %s payload has %d instead of 0 in %s", r.Name, bits, field)
	}
}

func (r *reading) checkG719Table(toc []byte) {
	interleaved := r.spread.Slots > 0
	if interleaved && len(toc) > 2 && toc[1] > 0 {
		r.checkZero(toc[2]>>4, "RFC 5404 §5.4", "the first displacement")
	}
	for follows := true; follows && len(toc) >= 2; {
		r.checkZero(toc[0]&3, "RFC 5404 §5.2.1", "the R bits of a ToC entry")
		size, count := 2, int(toc[1])
		if interleaved {
			size = min(len(toc), size+(count+1)/2)
			if count%2 == 1 {
				r.checkZero(toc[size-1]&0x0f, "RFC 5404 §5.4", "the padding of a ToC entry")
			}
		}
		follows, toc = toc[0]&0x80 != 0, toc[size:]
	}
}

func (r *reading) checkGSMHRSID(frame *payload.Frame) {
	data := frame.Data
	if frame.Kind != payload.SID || len(data) < 5 || data[4]&0x7f == 0x7f && len(bytes.TrimLeft(data[5:], "\xff")) == 0 {
		return
	}
	if f := r.breaks(rule.RTPSIDPadding); f != nil {
		f.describe("", "a SID frame ends in %x, whose last 79 bits are not all ones", data[4:])
	}
}

// checkModes reads the first channel of each frame-block, which is in the storage format.
func (r *reading) checkModes(frames []payload.Frame) {
	sid := 8
	if r.ClockRate == 16000 {
		sid = 9
	}
	for i := range frames {
		if len(r.modes) == 0 || len(frames[i].Data) == 0 {
			continue
		}
		if mode := int(frames[i].Data[0] >> 3 & 0x0f); mode < sid && !slices.Contains(r.modes, mode) {
			if f := r.breaks(rule.RTPModeSet); f != nil {
				f.describe(r.parameters, "an %s frame has mode %d, and the mode-set is %v", r.Name, mode, r.modes)
			}
		}
	}
}

func (r *reading) checkEvent(frame *payload.Frame) {
	e, ok := frame.TelephoneEvent()
	if !ok {
		return
	}
	r.checkZero(frame.Data[1]>>6&1, "RFC 4733 §2.3.3", "the R bit")
	if r.events.Has(e.Code) {
		return
	}
	broken, takes := rule.RTPEvent, "lists"
	if !r.eventsStated {
		broken, takes = rule.RTPEventAssumed, "lists none, which means"
	}
	if f := r.breaks(broken); f != nil {
		f.describe("", "event %d is sent, and the receiver %s %s", e.Code, takes, r.events)
	}
}

func (r *reading) checkAnnex(frames []payload.Frame) {
	for i := range frames {
		if r.noSID != "" && frames[i].Kind == payload.SID {
			if f := r.breaks(rule.RTPAnnex); f != nil {
				f.describe("", "a %s SID frame is sent, and %s=no was agreed", r.Name, r.noSID)
			}
		}
	}
}
