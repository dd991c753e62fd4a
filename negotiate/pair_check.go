package negotiate

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/protocol"
	"github.com/sdpneg/sdpneg/internal/revision"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
)

// checkSession applies RFC 3264 §6 to the descriptions as wholes.
func (p *pairing) checkSession() {
	offer, answer := p.sides[offerer], p.sides[answerer]
	if offered, answered := len(offer.Sections), len(answer.Sections); offered != answered {
		f := rule.AnswerSectionCount.At(0, "the offer has %d m= lines, and the answer %d", offered, answered)
		if answered > offered {
			f.Line = answer.Sections[offered].Line
		} else {
			f.Related = offer.Sections[answered].Line
		}
		p.note(f)
	}
	if a, b := offer.Origin, answer.Origin; a.Line != 0 && a.Version == b.Version &&
		revision.Identity(a) == revision.Identity(b) && !revision.Identical(offer, answer) {
		p.note(rule.AnswerOrigin.At(b.Line, "the o= line is the offer's").Against(a.Line))
	}
	offeredLine, offered := times(offer)
	if line, answered := times(answer); !slices.Equal(offered, answered) && line != 0 && offeredLine != 0 {
		p.note(rule.AnswerTime.At(line, "t=%s is answered with t=%s",
			rule.Excerpt(strings.Join(offered, " ")), rule.Excerpt(strings.Join(answered, " "))).Against(offeredLine))
	}
}

// times returns the first t= line's number and the fields of them all.
func times(d *sdptext.Description) (first int, fields []string) {
	for line := range d.Session.Fields('t') {
		first, fields = cmp.Or(first, int(line.Number)), append(fields, strings.Fields(line.Value)...)
	}
	return first, fields
}

// checkSection returns why the section is not used whatever its formats, or nil.
func (sp *sectionPair) checkSection() *Cause {
	offered, answered := sp.sections[offerer], sp.sections[answerer]
	switch {
	case sp.mode == declared:
		return nil // RTSP gives the port and the address in SETUP
	case isDisabled(offered):
		if answered != nil && answered.Port != 0 {
			sp.note(rule.AnswerDisabled.At(answered.Line, "port 0 is answered with port %d", answered.Port).Against(offered.Line))
		}
		return disabledEarlier
	case sp.mode == unanswered:
		return sp.connect()
	case answered == nil:
		return &Cause{RejectedByPeer, "the answer leaves the section out", "RFC 3264 §6"}
	case isDisabled(answered):
		return &Cause{RejectedByPeer, "the answer has port 0", "RFC 3264 §6"}
	case !strings.EqualFold(offered.Media, answered.Media):
		return sp.invalid(rule.AnswerMedia, offered.Media, answered.Media)
	}
	if !strings.EqualFold(offered.Proto, answered.Proto) {
		// Between RTP profiles the meaning is still clear, and the keys decide on security.
		if cause := sp.invalid(rule.AnswerProtocol, offered.Proto, answered.Proto); !(sp.protocol & protocol.Parse(answered.Proto)).Has(protocol.RTP) {
			return cause
		}
	}
	if cause := sp.connect(); cause != nil {
		return cause
	}
	switch {
	case (sp.carrier(offerer).Connection.Line == 0 || sp.carrier(answerer).Connection.Line == 0) && !sp.usesICE():
		return noConnection
	case sp.multicast:
		sp.checkMulticast()
		return nil
	}
	return sp.checkUnicast()
}

func (sp *sectionPair) invalid(broken *rule.Rule, offered, answered string) *Cause {
	f := broken.At(sp.sections[answerer].Line, "%s is answered with %s", rule.Excerpt(offered), rule.Excerpt(answered))
	sp.note(f.Against(sp.sections[offerer].Line))
	return causeOfFinding(InvalidSection, f)
}

// checkUnicast applies RFC 3264 §6.1.
func (sp *sectionPair) checkUnicast() *Cause {
	offered, answered := sp.sections[offerer], sp.sections[answerer]
	from, to := &sp.carrier(offerer).Connection, &sp.carrier(answerer).Connection
	if to.IP.IsMulticast() {
		f := rule.AnswerUnicast.At(to.Line, "a unicast stream is answered with the group %s", to.IP).Against(from.Line)
		sp.note(f)
		return causeOfFinding(InvalidSection, f)
	}
	if allowed, given := directionOf(offered).Reverse(), directionOf(answered); given.And(allowed) != given {
		sp.note(rule.AnswerDirection.At(cmp.Or(answered.DirectionLine, answered.Line),
			"%s is answered with %s", directionOf(offered), given).Against(offered.DirectionLine))
	}
	if from.IPv6 != to.IPv6 && !sp.usesICE() {
		f := rule.AnswerFamily.At(to.Line, "%s is answered with %s", familyName(from.IPv6), familyName(to.IPv6)).Against(from.Line)
		sp.note(f)
		if addressOf(offered).reachable() && addressOf(answered).reachable() {
			return causeOfFinding(NoAddress, f)
		}
	}
	return nil
}

// checkMulticast applies RFC 3264 §6.2. Whatever the answer says, the offer's view holds.
func (sp *sectionPair) checkMulticast() {
	offered, answered := sp.sections[offerer], sp.sections[answerer]
	differs := func(what string, line, offeredLine int) {
		sp.note(rule.AnswerMulticast.At(cmp.Or(line, answered.Line), "the %s of a multicast stream differs from the offer's", what).
			Against(cmp.Or(offeredLine, offered.Line)))
	}
	if offered.Connection.IP != answered.Connection.IP {
		differs("address", answered.Connection.Line, offered.Connection.Line)
	}
	if offered.Port != answered.Port {
		differs("port", answered.Line, offered.Line)
	}
	if offered.Direction != answered.Direction {
		differs("direction", answered.DirectionLine, offered.DirectionLine)
	}
	if offered.PacketTime.Line != 0 && offered.PacketTime.Value != answered.PacketTime.Value {
		differs("ptime", answered.PacketTime.Line, offered.PacketTime.Line)
	}
	// RFC 5404 §7.2.1 and RFC 5993 §7.2.1 handle maxptime like ptime.
	if offered.MaxPacketTime.Line != 0 && answered.MaxPacketTime.Line != 0 && offered.MaxPacketTime.Value != answered.MaxPacketTime.Value {
		differs("maxptime", answered.MaxPacketTime.Line, offered.MaxPacketTime.Line)
	}
	for _, b := range [...][2]sdptext.Bandwidth{{offered.AS, answered.AS}, {offered.TIAS, answered.TIAS}} {
		if b[0].Line != 0 && (b[1].Line == 0 || b[0].BitsPerSecond != b[1].BitsPerSecond) {
			differs("bandwidth", b[1].Line, b[0].Line)
		}
	}
	repeated := map[string]bool{}
	for line := range otherBandwidths(&answered.Level) {
		repeated[line.Value] = true
	}
	for line := range otherBandwidths(&offered.Level) {
		if !repeated[line.Value] {
			differs("bandwidth", 0, int(line.Number))
			return
		}
	}
}

// otherBandwidths yields the valid b= lines of the types that the reader does not resolve.
func otherBandwidths(level *sdptext.Level) iter.Seq[sdptext.Line] {
	return func(yield func(sdptext.Line) bool) {
		for line := range level.Fields('b') {
			kind, value, _ := strings.Cut(line.Value, ":")
			_, err := strconv.ParseUint(value, 10, 63)
			if err == nil && sdptext.IsToken(kind) && !strings.EqualFold(kind, "AS") && !strings.EqualFold(kind, "TIAS") && !yield(line) {
				return
			}
		}
	}
}
