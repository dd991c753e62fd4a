package conformance

import (
	"fmt"
	"strings"

	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
)

const firstDynamic, dynamicCount = 96, 32 // RFC 3551 §3

// WebRTC endpoints take the unassigned numbers below those that look like RTCP (RFC 5761 §4).
const firstSpare, firstLikeRTCP = 35, 64

var formatAttrs = [...]sdptext.Attr{sdptext.RTPMap, sdptext.FMTP}

// A section is one live media section under inspection.
type section struct {
	*sdptext.Section
	doc     *document
	index   int
	role    role
	types   *mediatype.Set
	entries []rtpmap.Entry
	found   *faults
}

// first returns the first entry that matches, or nil.
func (s *section) first(matches func(*rtpmap.Entry) bool) *rtpmap.Entry {
	for i := range s.entries {
		if matches(&s.entries[i]) {
			return &s.entries[i]
		}
	}
	return nil
}

func isCodec(e *rtpmap.Entry) bool { return !e.IsCompanion() }

func numbered(entries []rtpmap.Entry, number uint8) *rtpmap.Entry {
	for i := range entries {
		if entries[i].PayloadType == number {
			return &entries[i]
		}
	}
	return nil
}

// ownCite makes a finding cite the clause that defines the entry's media type.
func ownCite(e *rtpmap.Entry, f rule.Finding) rule.Finding {
	if t, _ := e.Type(); t.Cite != "" {
		f.Cite = t.Cite
	}
	return f
}

// citing makes a finding cite the clause that defines a=rtpmap or a=fmtp.
func citing(attr sdptext.Attr, f rule.Finding) rule.Finding {
	if f.Cite = "RFC 8866 §6.6"; attr == sdptext.FMTP {
		f.Cite = "RFC 8866 §6.15"
	}
	return f
}

// checkFormats is told whether the description has no dynamic number left.
func (s *section) checkFormats(crowded bool) {
	s.checkUnlisted()
	kind := mediatype.Kind(strings.ToLower(s.Media))
	for i := range s.entries {
		e := &s.entries[i]
		s.checkNumber(e, crowded)
		if e.Fault != nil {
			s.reportFault(e)
			continue
		}
		if !e.Fits(kind) {
			s.found.add(ownCite(e, rule.FormatKind.At(e.Line, "%s is %s, and the section is %q", e.Name, e.Kind(), rule.Excerpt(s.Media))))
		}
		s.checkCompanion(e)
		s.checkCodec(e)
	}
}

func (s *section) reportFault(e *rtpmap.Entry) {
	f := *e.Fault
	if f.Rule == rule.RTPMapMissing {
		if retired(e.PayloadType) {
			return // it was static once, and is not assigned dynamically
		}
		if s.role == answering {
			f.Cite = "RFC 3264 §6.1"
		}
	}
	s.found.add(f)
}

func retired(number uint8) bool { return number == 1 || number == 2 || number == 19 }

func (s *section) checkUnlisted() {
	for _, attr := range formatAttrs {
		for line := range s.All(attr) {
			token, _, _ := strings.Cut(line.Value, " ")
			number, ok := rtpmap.PayloadType(token)
			switch {
			case !ok && attr == sdptext.RTPMap:
				s.found.add(rule.RTPMapSyntax.At(int(line.Number), "%q is not a payload type", rule.Excerpt(token)))
			case !ok || numbered(s.entries, number) == nil:
				s.found.add(citing(attr, rule.FormatUnlisted.At(int(line.Number), "a=%s is for %q, which the m= line does not list", attr, rule.Excerpt(token))))
			}
		}
	}
}

// checkNumber leaves the choice of a number to the offer's account, since an answer should keep it.
func (s *section) checkNumber(e *rtpmap.Entry, crowded bool) {
	if e.PayloadType >= firstDynamic {
		return
	}
	static, assigned := s.types.Static(e.PayloadType)
	switch {
	case retired(e.PayloadType):
		s.found.add(rule.PayloadTypeRetired.At(e.Line, "payload type %d is reserved", e.PayloadType))
	case e.Fault != nil || e.MapLine == 0:
	case e.PayloadType >= firstLikeRTCP && s.shares(sdptext.RTCPMux):
		s.found.add(rule.RTCPMuxPayloadType.At(e.Line, "payload type %d shares a port with RTCP, and looks like it when the marker bit is set", e.PayloadType))
	case assigned:
		// MPA has its channel count in the payload (RFC 3551 §4.5.13).
		if static.Name != e.Name || static.ClockRate != e.ClockRate || static.Channels != e.Channels && e.Name != "MPA" {
			s.found.add(rule.StaticRebound.At(e.Line, "payload type %d is %s in the profile, and %q here",
				e.PayloadType, static, rule.Excerpt(string(e.AppendEncoding(nil)))))
		}
	case e.PayloadType >= firstSpare && e.PayloadType < firstLikeRTCP && (s.shares(sdptext.RTCPMux) || s.usesDTLS()):
	case !crowded && s.role != answering:
		s.found.add(rule.PayloadTypeRange.At(e.Line, "%q has payload type %d, though 96 to 127 are not all in use", rule.Excerpt(e.Name), e.PayloadType))
	}
}

// fillsDynamicRange counts across sections, because a bundle shares its numbers.
func (d *document) fillsDynamicRange() bool {
	var used uint64
	for _, entries := range d.entries {
		for i := range entries {
			if number := entries[i].PayloadType; number >= firstDynamic {
				used |= 1 << (number - firstDynamic)
			}
		}
	}
	return used == 1<<dynamicCount-1
}

func (s *section) checkCompanion(e *rtpmap.Entry) {
	switch c := e.Companion(); {
	case c == mediatype.Primary || isRTX(e): // rtx is among the codec checks
	case c == mediatype.PerClock || c == mediatype.PerClockOrAny:
		s.checkCompanionClock(e)
	default:
		for number := range e.References() {
			if numbered(s.entries, number) == nil {
				s.found.add(ownCite(e, rule.CompanionReference.At(e.ParamLine(), "%s", refersToNothing(e, number))))
				return
			}
		}
	}
}

func refersToNothing(e *rtpmap.Entry, number uint8) string {
	return fmt.Sprintf("%s refers to payload type %d, which the m= line does not list", e.Name, number)
}

// checkCompanionClock spares a stream of events alone, and one with a codec whose clock is not known.
func (s *section) checkCompanionClock(e *rtpmap.Entry) {
	mayMatch := func(o *rtpmap.Entry) bool { return isCodec(o) && (o.ClockRate == e.ClockRate || o.Fault != nil) }
	if s.first(isCodec) == nil || s.first(mayMatch) != nil {
		return
	}
	f := rule.CompanionClock.At(e.Line, "%s has a clock of %d, which no codec of the section has", e.Name, e.ClockRate)
	if e.Companion() == mediatype.PerClock {
		f = ownCite(e, f)
	}
	s.found.add(f)
}
