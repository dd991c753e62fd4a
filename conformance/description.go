package conformance

import (
	"errors"
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
)

// A role is what a description is sent as.
type role uint8

const (
	alone      role = iota // not known, so possibly an offer
	firstOffer             // of its session
	laterOffer
	answering
	aside // capabilities, or a declaration: offer/answer does not apply
)

func (r role) mayOffer() bool { return r != answering && r != aside }

func (r role) side() Side {
	return [...]Side{firstOffer: Offerer, laterOffer: Offerer, answering: Answerer, aside: ""}[r]
}

// inspect applies the rules for one description.
func (c *Checker) inspect(d *document, as role) faults {
	var found faults
	found.add(d.Findings...)
	found.add(d.faults...)
	if as != aside {
		checkOriginRange(&found, &d.Origin)
	}
	for _, attr := range formatAttrs {
		for line := range d.Session.All(attr) {
			found.add(citing(attr, rule.FormatAtSession.At(int(line.Number), "a=%s comes before any m= line, and is ignored", attr)))
		}
	}
	checkCrypto(&found, d)
	checkGrouping(&found, d)
	checkTransportLines(&found, &d.Session)
	checkExtMaps(&found, d, &d.Session, sdptext.SendRecv)
	crowded := d.fillsDynamicRange()
	for i := range d.Sections {
		s := section{Section: &d.Sections[i], doc: d, index: i, role: as, types: c.known().Types(), entries: d.entries[i], found: &found}
		if !live(s.Section) {
			continue
		}
		s.checkHold()
		s.checkBundling()
		s.checkTransport()
		if s.entries != nil {
			s.checkPort()
			s.checkPacketTimes()
			s.checkFormats(crowded)
			s.checkFeedback()
			s.checkSources()
			s.checkSimulcast()
			checkExtMaps(&found, d, &s.Level, s.Direction)
		}
	}
	return found
}

func checkOriginRange(found *faults, o *sdptext.Origin) {
	for _, field := range [...]struct{ name, digits string }{{"session ID", o.ID}, {"version", o.Version}} {
		if _, err := strconv.ParseInt(field.digits, 10, 64); errors.Is(err, strconv.ErrRange) {
			found.add(rule.OriginRange.At(o.Line, "the %s %q does not fit a signed 64-bit integer", field.name, rule.Excerpt(field.digits)))
		}
	}
}

func checkCapabilities(found *faults, d *document) {
	for _, line := range d.Session.Lines {
		if line.Type == 't' && strings.Trim(line.Value, "0 \t") != "" {
			found.add(rule.CapabilitiesTime.At(int(line.Number), "capabilities have the time %q", rule.Excerpt(line.Value)))
		}
	}
	for i := range d.Sections {
		if s := &d.Sections[i]; s.Port != 0 {
			found.add(rule.CapabilitiesPort.At(s.Line, "capabilities have the port %d", s.Port))
		}
	}
}

// checkHold spares a first offer, whose address may not be known yet (RFC 3264 §8.4).
func (s *section) checkHold() {
	c := &s.Connection
	if c.IP.IsUnspecified() && c.IP.Is4() && s.role != firstOffer && s.role != aside && s.addressed() {
		s.found.add(rule.HoldAddress.At(c.Line, "the address 0.0.0.0 is the hold of RFC 2543"))
	}
}

func (s *section) checkPort() {
	rtcpPlaced := s.Has(sdptext.RTCP) || s.Has(sdptext.RTCPMux)
	if s.Port%2 == 1 && !rtcpPlaced && s.addressed() && !strings.Contains(strings.ToUpper(s.Proto), "TCP") {
		s.found.add(rule.OddPort.At(s.Line, "the RTP port %d is odd and there is no a=rtcp, so a peer may send to %d", s.Port, s.Port-1))
	}
}

// addressed reports whether the address and the port are more than placeholders (RFC 9429 §5.2.1).
func (s *section) addressed() bool {
	const discard = 9
	return s.Port != 0 && s.Port != discard && !s.doc.ice
}

// checkPacketTimes holds only the preferred format to whole frames, since one value serves them all.
func (s *section) checkPacketTimes() {
	wanted, most := s.PacketTime, s.MaxPacketTime
	if most.Line != 0 && wanted.Value > most.Value {
		s.found.add(rule.PacketTimeAboveMax.At(wanted.Line, "ptime is %v, and maxptime only %v", wanted.Value, most.Value))
	}
	e := s.first(isCodec)
	if e == nil || e.Fault != nil || e.FrameTime() == 0 {
		return
	}
	for _, t := range [...]sdptext.Duration{wanted, most} {
		if t.Value%e.FrameTime() != 0 {
			s.found.add(ownCite(e, rule.PacketTimeFrames.At(t.Line, "%v is not whole frames of %s, which last %v", t.Value, e.Name, e.FrameTime())))
		}
	}
}
