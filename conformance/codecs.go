package conformance

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
)

// A codecCheck is one rule for the valid formats of one media type.
type codecCheck struct {
	name  string
	rule  *rule.Rule
	cite  string // if it is not the rule's
	line  func(*rtpmap.Entry) int
	check func(*section, *rtpmap.Entry) (message string) // empty if the rule is kept
}

var codecChecks = [...]codecCheck{
	{"G719", rule.IntDelayBasic, "", paramLine, intDelayInBasicMode},
	{"G719", rule.IntDelayColon, "", paramLine, intDelayWithColon},
	{"G719", rule.IntDelayReceiver, "", paramLine, intDelayFromReceiver},
	{"G719", rule.IntDelayBuffer, "", paramLine, intDelayAboveBuffer},
	{"G719", rule.CBRBandwidth, "", paramLine, cbrAboveBandwidth},
	{"G719", rule.G719NoMono, "", mapLine, noPlainMono},
	{"G719", rule.ParameterMisplaced, "", paramLine, misplacedParameter},
	{"G719", rule.ParameterUnknown, "", paramLine, unknownParameter},
	{"G719", rule.MaxRedMissing, "", paramLine, noMaxRed},
	{"G7221", rule.G7221Discouraged, "", paramLine, discouragedBitrate},
	{"G7221", rule.G7221NonStandard, "", paramLine, nonStandardBitrate},
	{"G7221", rule.G7221NoWideband, "", mapLine, noWideband},
	{"GSM-HR", rule.GSMHRDraftName, "", mapLine, draftName},
	{"GSM-HR-08", rule.ParameterMisplaced, "RFC 5993 §7.2", paramLine, misplacedParameter},
	{"GSM-HR-08", rule.ParameterUnknown, "RFC 5993 §7.1", paramLine, unknownParameter},
	{"GSM-HR-08", rule.MaxRedMissing, "RFC 5993 §7.2.1", paramLine, noMaxRed},
	{"opus", rule.OpusChannels, "", mapLine, opusNotTwoChannels},
	{"rtx", rule.CompanionReference, "RFC 4588 §8.1", paramLine, rtxRepairsNothing},
}

func mapLine(e *rtpmap.Entry) int   { return e.Line }
func paramLine(e *rtpmap.Entry) int { return e.ParamLine() }

func (s *section) checkCodec(e *rtpmap.Entry) {
	for i := range codecChecks {
		c := &codecChecks[i]
		if len(c.name) != len(e.Name) || !strings.EqualFold(c.name, e.Name) {
			continue
		}
		if message := c.check(s, e); message != "" {
			s.found.add(rule.Finding{Rule: c.rule, Cite: cmp.Or(c.cite, c.rule.Cite), Line: c.line(e), Message: message})
		}
	}
}

// value returns a parameter of a valid format, or the zero value if it is absent.
func value[T any](p fmtp.Param[T], e *rtpmap.Entry) T {
	v, _, _ := p.Get(e.Params)
	return v
}

func has(p fmtp.Grammar, e *rtpmap.Entry) bool {
	_, present := e.Params.Get(p.Name())
	return present
}

func (s *section) multicast() bool { return s.Connection.IP.IsMulticast() }

// lacks reports, once for each media type of an offer, that none of its formats is a wanted one.
func (s *section) lacks(e *rtpmap.Entry, wanted func(*rtpmap.Entry) bool) bool {
	return s.role.mayOffer() && s.first(func(o *rtpmap.Entry) bool { return o.Name == e.Name && o.Fault == nil }) == e &&
		s.first(func(o *rtpmap.Entry) bool { return o.Name == e.Name && wanted(o) }) == nil
}

func intDelayInBasicMode(_ *section, e *rtpmap.Entry) string {
	if !has(fmtp.G719IntDelay, e) || has(fmtp.Interleaving, e) {
		return ""
	}
	return fmt.Sprintf("payload type %d has int-delay but no interleaving", e.PayloadType)
}

func intDelayWithColon(_ *section, e *rtpmap.Entry) string {
	for item := range strings.SplitSeq(e.Params.String(), ";") {
		if name, _, _ := strings.Cut(strings.TrimSpace(item), ":"); strings.EqualFold(name, fmtp.G719IntDelay.Name()) {
			return fmt.Sprintf("%q has a colon in place of the equals sign", rule.Excerpt(strings.TrimSpace(item)))
		}
	}
	return ""
}

// intDelayFromReceiver spares groups and declarations, where recvonly is said of those who join.
func intDelayFromReceiver(s *section, e *rtpmap.Entry) string {
	if s.Direction != sdptext.RecvOnly || s.multicast() || s.role == aside || !has(fmtp.G719IntDelay, e) {
		return ""
	}
	return fmt.Sprintf("payload type %d has int-delay, and the section is recvonly", e.PayloadType)
}

// intDelayAboveBuffer leaves an answer to the rules of the exchange, which know the group's buffer.
func intDelayAboveBuffer(s *section, e *rtpmap.Entry) string {
	buffer := int64(value(fmtp.Interleaving, e)) * e.FrameTime().Milliseconds()
	if buffer == 0 || !s.multicast() || !s.role.mayOffer() {
		return ""
	}
	for _, d := range value(fmtp.G719IntDelay, e) {
		if int64(d.Milliseconds) > buffer {
			return fmt.Sprintf("int-delay is %d ms, and the group's buffer holds %d", d.Milliseconds, buffer)
		}
	}
	return ""
}

func cbrAboveBandwidth(s *section, e *rtpmap.Entry) string {
	const headersIPv4, headersIPv6 = 40, 60 // IP, UDP and RTP
	rate := value(fmtp.G719CBR, e)
	if rate == 0 || s.Direction == sdptext.SendOnly && !s.multicast() {
		return ""
	}
	path := mediatype.Path{PacketTime: s.PacketTime.Value, AS: s.AS.BitsPerSecond, TIAS: s.TIAS.BitsPerSecond, Headers: headersIPv4}
	if s.Connection.IPv6 {
		path.Headers = headersIPv6
	}
	if _, err := e.Plan(path); err != nil {
		return fmt.Sprintf("with CBR=%d, %s", rate, rtpmap.FindingOf(err, 0).Message)
	}
	return ""
}

func noPlainMono(s *section, e *rtpmap.Entry) string {
	if !s.lacks(e, func(o *rtpmap.Entry) bool { return o.Channels == 1 && !has(fmtp.Interleaving, o) }) {
		return ""
	}
	return "G719 is offered only with interleaving or several channels, which a peer need not have"
}

func belongsElsewhere(name string) bool {
	return strings.EqualFold(name, "channels") || strings.EqualFold(name, "ptime") || strings.EqualFold(name, "maxptime")
}

func misplacedParameter(_ *section, e *rtpmap.Entry) string {
	for name, text := range e.Params.All() {
		if belongsElsewhere(name) {
			return fmt.Sprintf("%q does not belong in a=fmtp", rule.Excerpt(name+"="+text))
		}
	}
	return ""
}

func unknownParameter(_ *section, e *rtpmap.Entry) string {
	if e.Params.IsEmpty() {
		return ""
	}
	t, _ := e.Type()
	for name, text := range e.Params.All() {
		declared := slices.ContainsFunc(t.Params, func(p mediatype.Param) bool { return strings.EqualFold(p.Grammar.Name(), name) })
		if !declared && !belongsElsewhere(name) {
			return fmt.Sprintf("%s has no parameter %q", e.Name, rule.Excerpt(cmp.Or(name, text)))
		}
	}
	return ""
}

// noMaxRed spares a multicast answer, which returns what the offer has.
func noMaxRed(s *section, e *rtpmap.Entry) string {
	sends := s.Direction == sdptext.SendRecv || s.Direction == sdptext.SendOnly
	if !sends || has(fmtp.MaxRed, e) || s.multicast() && s.role == answering {
		return ""
	}
	return fmt.Sprintf("payload type %d has no max-red, so a receiver must allow for redundancy of any age", e.PayloadType)
}

func recommendedBitrate(rate int) bool { return rate >= 16000 && rate <= 48000 }

func discouragedBitrate(_ *section, e *rtpmap.Entry) string {
	if rate := value(fmtp.G7221Bitrate, e); !recommendedBitrate(rate) {
		return fmt.Sprintf("bitrate=%d is outside 16000 to 48000", rate)
	}
	return ""
}

func nonStandardBitrate(_ *section, e *rtpmap.Entry) string {
	rate := value(fmtp.G7221Bitrate, e)
	if rate == 24000 || rate == 32000 || rate == 48000 && e.ClockRate == 32000 || !recommendedBitrate(rate) {
		return ""
	}
	return fmt.Sprintf("bitrate=%d is not a standard rate at a clock of %d", rate, e.ClockRate)
}

func noWideband(s *section, e *rtpmap.Entry) string {
	if !s.lacks(e, func(o *rtpmap.Entry) bool { return o.ClockRate == 16000 }) {
		return ""
	}
	return "G7221 is offered only at a clock of 32000"
}

func draftName(_ *section, e *rtpmap.Entry) string {
	return fmt.Sprintf("%q does not name the format of RFC 5993", e.Name)
}

// opusNotTwoChannels reads the line, because the entry has two channels whatever was written.
func opusNotTwoChannels(s *section, e *rtpmap.Entry) string {
	for line := range s.All(sdptext.RTPMap) {
		if int(line.Number) == e.MapLine && !strings.HasSuffix(line.Value, "/2") {
			return fmt.Sprintf("%q does not end in /2", rule.Excerpt(line.Value))
		}
	}
	return ""
}

func isRTX(e *rtpmap.Entry) bool { return strings.EqualFold(e.Name, "rtx") }

// rtxRepairsNothing spares a section of rtx alone, which repairs another section (RFC 4588 §8.7).
func rtxRepairsNothing(s *section, e *rtpmap.Entry) string {
	text, _ := e.Params.Get("apt")
	number, ok := rtpmap.PayloadType(text)
	if !ok || numbered(s.entries, number) != nil || s.first(func(o *rtpmap.Entry) bool { return !isRTX(o) }) == nil {
		return ""
	}
	return refersToNothing(e, number)
}
