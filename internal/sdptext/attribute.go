package sdptext

import (
	"strings"
	"time"

	"github.com/sdpneg/sdpneg/internal/rule"
)

// longestPacketTime keeps later arithmetic on packet times far from overflow.
const longestPacketTime = time.Hour

// readAttribute splits an a= line (RFC 8866 §5.13), and reads those that RFC 8866 §6 gives every medium.
func (r *reader) readAttribute(level *Section, line *Line) bool {
	var hasColon, exact bool
	line.Key, line.Value, hasColon = Cut(line.Value, ':')
	if line.Attr, exact = lookupAttr(line.Key); !exact && !r.readOddName(line) {
		return false
	}
	if hasColon && line.Value == "" {
		r.noteLine(rule.AttributeField, line, "has a colon but no value")
	}
	if line.Attr != Other && line.Value != "" && (r.wideGaps || line.Value[0] == ' ') {
		r.tidyValue(line)
	}
	switch line.Attr {
	case SendRecv, SendOnly, RecvOnly, Inactive:
		if level.DirectionLine != 0 {
			r.noteLine(rule.DirectionRepeated, line, "follows a="+level.Direction.String()+"; the last one applies")
		}
		level.Direction, level.DirectionLine = line.Attr, int(line.Number)
	case PTime:
		r.readPacketTime(&level.PacketTime, line)
	case MaxPTime:
		r.readPacketTime(&level.MaxPacketTime, line)
	default:
	}
	return true
}

// readOddName deals with a name that is unknown, or known but for its case or
// white space. It reports whether the name is usable.
func (r *reader) readOddName(line *Line) bool {
	if line.Attr == Other && !IsToken(line.Key) {
		name := trimTrailingSpace(line.Key)
		if !IsToken(name) {
			r.note(rule.AttributeField, line.Number, "the attribute's name is not a token, so the line is ignored")
			return false
		}
		r.noteLine(rule.Spacing, line, "has white space before the colon")
		line.Key = name
		line.Attr, _ = lookupAttr(name)
	}
	if line.Attr != Other && line.Key != line.Attr.String() {
		r.note(rule.AttributeCase, line.Number, "a="+line.Key+" is read as a="+line.Attr.String())
	}
	return true
}

// tidyValue removes the white space that a known attribute's grammar has no room for.
func (r *reader) tidyValue(line *Line) {
	if isGap(rune(line.Value[0])) {
		r.noteLine(rule.Spacing, line, "has white space after the colon")
		line.Value = trimLeadingSpace(line.Value)
	}
	switch line.Attr {
	case FMTP, SSRC, ExtMap, RTCPFeedback, RID, Crypto:
		// These may end in free text; a=crypto allows any white space (RFC 4568 §9.1).
		if i := strings.IndexFunc(line.Value, isGap); i >= 0 && line.Value[i] == '\t' && line.Attr != Crypto {
			r.noteLine(rule.Spacing, line, "has a tab between subfields")
			line.Value = line.Value[:i] + " " + trimLeadingSpace(line.Value[i:])
		}
	default:
		r.closeGaps(line)
	}
}

// readPacketTime reads a=ptime or a=maxptime. The first valid one counts.
func (r *reader) readPacketTime(into *Duration, line *Line) {
	whole, fraction, hasPoint := Cut(line.Value, '.')
	millis, ok := parseDigits(whole)
	if !ok || hasPoint && !isDigits(fraction) || millis == 0 && strings.Trim(fraction, "0") == "" {
		r.noteLine(rule.PacketTimeValue, line, "is not a positive number of milliseconds, and is ignored")
		return
	}
	value := time.Duration(min(millis, 1<<32)) * time.Millisecond
	for i, unit := 0, time.Millisecond/10; i < len(fraction) && unit > 0; i, unit = i+1, unit/10 {
		value += time.Duration(fraction[i]-'0') * unit
	}
	switch {
	case value == 0 || value > longestPacketTime:
		r.noteLine(rule.PacketTimeIgnored, line, "is no length that a packet can have, and is ignored")
	case into.Line != 0:
		r.noteLine(rule.PacketTimeIgnored, line, "repeats the attribute; the first one applies")
	default:
		*into = Duration{Line: int(line.Number), Value: value}
		if len(whole) > 1 && whole[0] == '0' || strings.HasSuffix(fraction, "0") {
			r.noteLine(rule.PacketTimeValue, line, "has a leading or trailing zero, which the grammar forbids")
		}
	}
}
