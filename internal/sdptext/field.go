package sdptext

import (
	"math"
	"strings"

	"github.com/sdpneg/sdpneg/internal/rule"
)

// readMedia reads an m= line (RFC 8866 §5.14).
func (r *reader) readMedia(s *Section, line *Line) error {
	r.closeGaps(line)
	media, rest, _ := Cut(line.Value, ' ')
	ports, rest, _ := Cut(rest, ' ')
	port, count, hasCount := Cut(ports, '/')
	s.Line, s.Media, s.Connection = int(line.Number), media, noConnection
	s.Proto, s.Formats, _ = Cut(rest, ' ')

	var ok bool
	if s.Port, ok = parseUint16(port); !ok {
		return unusableMedia(line, "has no port from 0 to 65535")
	}
	if hasCount {
		n, ok := parseUint16(count)
		if !ok {
			return unusableMedia(line, "has no number of ports after the slash")
		}
		if s.PortCount = int(n); n == 0 {
			r.noteLine(rule.MediaField, line, "asks for 0 ports, and is read as asking for one")
		}
	}
	if !isTokenList(s.Proto, '/') {
		return unusableMedia(line, "has no valid protocol")
	}
	if !s.hasTokenNames() {
		if s.dropSubtypes(); !s.hasTokenNames() {
			return unusableMedia(line, "has a media type or a format that is not a token")
		}
		r.noteLine(rule.MediaField, line, "has a slash in its media type or a format; what follows the slash is ignored")
	}
	if s.Formats == "" {
		r.noteLine(rule.MediaField, line, "lists no format")
	}
	return nil
}

func (s *Section) hasTokenNames() bool {
	return IsToken(s.Media) && (s.Formats == "" || isTokenList(s.Formats, ' '))
}

// dropSubtypes makes tokens of the names in lines such as this one from an IP
// camera: "m=application/TP-LINK 0 RTP/AVP smart/1/90000".
func (s *Section) dropSubtypes() {
	s.Media, _, _ = Cut(s.Media, '/')
	formats := strings.Split(s.Formats, " ")
	for i, format := range formats {
		formats[i], _, _ = Cut(format, '/')
	}
	s.Formats = strings.Join(formats, " ")
}

func unusableMedia(line *Line, predicate string) error {
	return &Error{Line: int(line.Number), Cause: "unusable m= line: " + line.quote() + " " + predicate}
}

// readOrigin reads an o= line (RFC 8866 §5.2), as far as it goes.
func (r *reader) readOrigin(line *Line) {
	r.closeGaps(line)
	origin := &r.desc.Origin
	origin.Line = int(line.Number)
	if origin.parse(line.Value) {
		return
	}
	r.noteLine(rule.OriginField, line, "is not <username> <number> <number> <network type> <address type> <address>")
	// When the user name is missing or has spaces, the network type shows where the rest is.
	fields := strings.Split(line.Value, " ")
	for i := len(fields) - 1; i >= 2; i-- {
		if strings.EqualFold(fields[i], "IN") && isDigits(fields[i-1]) && isDigits(fields[i-2]) {
			origin.parse("- " + strings.Join(fields[i-2:], " "))
			origin.Username = strings.Join(fields[:i-2], " ")
			return
		}
	}
}

// parse fills the subfields by position, and reports whether they are well formed.
func (o *Origin) parse(value string) bool {
	var extra bool
	o.Username, value, _ = Cut(value, ' ')
	o.ID, value, _ = Cut(value, ' ')
	o.Version, value, _ = Cut(value, ' ')
	o.Network, value, _ = Cut(value, ' ')
	o.AddressType, value, _ = Cut(value, ' ')
	o.Address, _, extra = Cut(value, ' ')
	return isDigits(o.ID) && isDigits(o.Version) && IsToken(o.Network) && IsToken(o.AddressType) &&
		o.Address != "" && !extra
}

// readBandwidth reads a b= line (RFC 8866 §5.8). The first of each type counts.
func (r *reader) readBandwidth(level *Section, line *Line) bool {
	kind, amount, ok := parseBandwidth(line.Value)
	if !ok {
		name, number, _ := Cut(line.Value, ':')
		repaired := strings.TrimSpace(name) + ":" + strings.TrimSpace(number)
		if kind, amount, ok = parseBandwidth(repaired); !ok {
			r.noteLine(rule.BandwidthField, line, "is not <type>:<whole number>, and is ignored")
			return false
		}
		r.noteLine(rule.Spacing, line, "has white space around the colon")
		line.Value = repaired
	}
	switch {
	case level.AS.Line == 0 && strings.EqualFold(kind, "AS"):
		level.AS = Bandwidth{int(line.Number), int64(min(amount, math.MaxInt64/1000)) * 1000}
	case level.TIAS.Line == 0 && strings.EqualFold(kind, "TIAS"):
		level.TIAS = Bandwidth{int(line.Number), int64(min(amount, math.MaxInt64))}
	}
	return true
}

func parseBandwidth(value string) (kind string, amount uint64, ok bool) {
	kind, number, _ := Cut(value, ':')
	amount, ok = parseDigits(number)
	return kind, amount, ok && IsToken(kind)
}

// readTime keeps a t=, r= or z= line only if it is valid where it stands
// (RFC 8866 §5.9 to §5.11), so that the kept ones can be copied to an answer.
// A t= line of any two numbers is kept too, since the answer's has to equal it (RFC 3264 §6).
func (r *reader) readTime(line *Line) bool {
	r.closeGaps(line)
	switch {
	case line.Type == 't' && !isTwoNumbers(line.Value):
		r.noteLine(rule.TimeField, line, "is not two times, each 0 or of ten digits or more, and is ignored")
		r.lastTime = 0
	case line.Type == 't' && !isTiming(line.Value):
		r.noteLine(rule.TimeField, line, "is not two times, each 0 or of ten digits or more")
		r.lastTime = 't'
		return true
	case line.Type == 'r' && !isRepeat(line.Value):
		r.noteLine(rule.RepeatField, line, "is not <interval> <duration> <offsets>, and is ignored")
	case line.Type == 'r' && r.lastTime != 't' && r.lastTime != 'r':
		r.noteLine(rule.RepeatField, line, "follows no valid t= line, and is ignored")
	case line.Type == 'z' && !isZone(line.Value):
		r.noteLine(rule.ZoneField, line, "is not pairs of <time> <offset>, and is ignored")
	case line.Type == 'z' && r.lastTime != 'r':
		r.noteLine(rule.ZoneField, line, "follows no valid r= line, and is ignored")
	default:
		r.lastTime = line.Type
		return true
	}
	return false
}

func isTwoNumbers(value string) bool {
	start, stop, _ := Cut(value, ' ')
	return isDigits(start) && isDigits(stop)
}

func isTiming(value string) bool {
	start, stop, _ := Cut(value, ' ')
	return (start == "0" || isTime(start)) && (stop == "0" || isTime(stop))
}

func isTime(s string) bool { return len(s) >= 10 && s[0] != '0' && isDigits(s) }

func isRepeat(value string) bool {
	count := 0
	for field := range strings.SplitSeq(value, " ") {
		if _, ok := parseTypedTime(field); !ok {
			return false
		}
		count++
	}
	return count >= 3 && value[0] != '0'
}

func isZone(value string) bool {
	for more := true; more; {
		var at, offset string
		at, value, _ = Cut(value, ' ')
		offset, value, more = Cut(value, ' ')
		if _, ok := parseTypedTime(strings.TrimPrefix(offset, "-")); !ok || !isTime(at) {
			return false
		}
	}
	return true
}

// parseTypedTime reads digits and an optional unit as seconds, and saturates.
func parseTypedTime(s string) (seconds int64, ok bool) {
	if s == "" {
		return 0, false
	}
	unit := uint64(1)
	if i := strings.IndexByte("dhms", s[len(s)-1]); i >= 0 {
		unit, s = [...]uint64{86400, 3600, 60, 1}[i], s[:len(s)-1]
	}
	n, ok := parseDigits(s)
	if n > math.MaxInt64/unit {
		return math.MaxInt64, ok
	}
	return int64(n * unit), ok
}
