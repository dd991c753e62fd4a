package sdptext

import (
	"strings"

	"github.com/sdpneg/sdpneg/internal/rule"
)

// places gives each type letter its position in RFC 8866 §5; 0 for the others.
var places = [256]uint8{
	'v': 1, 'o': 2, 's': 3, 'i': 4, 'u': 5, 'e': 6, 'p': 7, 'c': 8, 'b': 9,
	't': 10, 'r': 10, 'z': 10, 'k': 11, 'a': 12, 'm': 13,
}

func isKnownType(letter byte) bool { return places[letter] != 0 }

func isSessionOnly(letter byte) bool {
	return letter != 'a' && letter != 'c' && letter != 'b' && letter != 'i' && letter != 'k'
}

// build shares r.lines out among the levels, and resolves the values in force.
func (r *reader) build() error {
	d := r.desc
	session := Section{Connection: noConnection}
	rest, sessionHasConnection, err := r.readLevel(&session, r.lines)
	if err != nil {
		return err
	}
	d.Session = session.Level
	if session.DirectionLine == 0 {
		session.Direction = SendRecv
	}
	d.Sections = make([]Section, r.sections)
	for i := range d.Sections {
		section, mediaLine := &d.Sections[i], &rest[0]
		if err = r.readMedia(section, mediaLine); err != nil {
			return err
		}
		var hasConnection bool
		if rest, hasConnection, err = r.readLevel(section, rest[1:]); err != nil {
			return err
		}
		if !hasConnection {
			section.Connection = session.Connection
			if !sessionHasConnection && section.Port != 0 {
				r.noteLine(rule.ConnectionMissing, mediaLine, "has no c= line, and neither has the session")
			}
		}
		section.inherit(&session)
	}
	r.noteMissing()
	return nil
}

func (s *Section) inherit(session *Section) {
	if s.DirectionLine == 0 {
		s.Direction, s.DirectionLine = session.Direction, session.DirectionLine
	}
	if s.PacketTime.Line == 0 {
		s.PacketTime = session.PacketTime
	}
	if s.MaxPacketTime.Line == 0 {
		s.MaxPacketTime = session.MaxPacketTime
	}
	if s.AS.Line == 0 {
		s.AS = session.AS
	}
	if s.TIAS.Line == 0 {
		s.TIAS = session.TIAS
	}
}

// readLevel reads lines up to the next m= into level, which is the session's
// if it has no m= line. The lines worth keeping are packed in place.
func (r *reader) readLevel(level *Section, lines []Line) (rest []Line, hasConnection bool, err error) {
	var seen typeSet
	var previous byte
	inMedia := level.Line != 0
	next, kept := 0, 0
	for ; next < len(lines) && lines[next].Type != 'm'; next++ {
		line := &lines[next]
		if inMedia && isSessionOnly(line.Type) {
			if err := r.readStray(line); err != nil {
				return nil, false, err
			}
			continue
		}
		if places[line.Type] < places[previous] {
			r.noteLine(rule.LineOrder, line, "belongs before the "+string(rune(previous))+"= line")
		}
		previous = line.Type
		if r.readField(level, line, seen.has(line.Type)) {
			level.present |= 1 << line.Attr
			if kept != next {
				lines[kept] = *line
			}
			kept++
		}
		seen.add(previous)
	}
	level.Lines = lines[:kept:kept]
	return lines[next:], seen.has('c'), nil
}

// readStray gives the session a line that cannot belong to the section it is in.
func (r *reader) readStray(line *Line) error {
	if line.Type == 'v' {
		return &Error{Line: int(line.Number), Cause: "a second description starts here; give one at a time"}
	}
	r.noteLine(rule.LineOrder, line, "belongs before the first m= line")
	if r.readSessionField(line) {
		r.desc.Session.Lines = append(r.desc.Session.Lines, *line)
	}
	return nil
}

// readField interprets one line, and reports whether the level keeps it.
func (r *reader) readField(level *Section, line *Line, repeated bool) bool {
	switch line.Type {
	case 'a':
		return r.readAttribute(level, line)
	case 'c':
		return r.readConnection(level, line, repeated)
	case 'b':
		return r.readBandwidth(level, line)
	case 'k':
		r.note(rule.KeyField, line.Number, "the k= line is obsolete, and its key is not used")
		return !repeated
	case 'i':
		if repeated {
			return r.dropDuplicate(line)
		}
		return r.hasValue(line)
	}
	return r.readSessionField(line)
}

func (r *reader) readSessionField(line *Line) bool {
	repeated := r.sessionTypes.has(line.Type)
	r.sessionTypes.add(line.Type)
	switch line.Type {
	case 't', 'r', 'z':
		return r.readTime(line)
	case 'e', 'p':
		return r.hasValue(line)
	}
	switch {
	case repeated:
		return r.dropDuplicate(line)
	case line.Type == 'v' && line.Value != "0":
		r.noteLine(rule.VersionField, line, "is read as v=0, the only version")
	case line.Type == 's' && line.Value == "":
		r.note(rule.SessionName, line.Number, "the s= line is empty")
	case line.Type == 'o':
		r.readOrigin(line)
	}
	return true
}

func (r *reader) dropDuplicate(line *Line) bool {
	r.noteLine(rule.DuplicateField, line, "repeats a field, and is ignored")
	return false
}

func (r *reader) hasValue(line *Line) bool {
	if line.Value == "" {
		r.noteLine(rule.LineSyntax, line, "has no value, and is ignored")
	}
	return line.Value != ""
}

// closeGaps leaves one space between the subfields of a line.
func (r *reader) closeGaps(line *Line) {
	if r.wideGaps && HasWideGap(line.Value) {
		r.noteLine(rule.Spacing, line, "has a tab or several spaces between subfields")
		line.Value = strings.Join(strings.FieldsFunc(line.Value, isGap), " ")
	}
}

func isGap(c rune) bool { return c == ' ' || c == '\t' }

// HasWideGap reports whether s has a tab, or two spaces in a row.
func HasWideGap(s string) bool {
	for i := range len(s) {
		if s[i] <= ' ' && (s[i] == '\t' || s[i] == ' ' && i > 0 && s[i-1] == ' ') {
			return true
		}
	}
	return false
}

func (r *reader) noteMissing() {
	if !r.types.has('v') {
		r.note(rule.VersionField, 0, "there is no v= line")
	}
	if !r.types.has('o') {
		r.note(rule.OriginField, 0, "there is no o= line")
	}
	if !r.types.has('s') {
		r.note(rule.SessionName, 0, "there is no s= line")
	}
	if !r.types.has('t') {
		r.note(rule.TimeField, 0, "there is no t= line")
	}
	if r.legacyLine == 0 {
		return
	}
	for line := range r.desc.Session.All(Other) {
		if strings.EqualFold(line.Key, "charset") {
			return
		}
	}
	r.note(rule.Charset, r.legacyLine, "the line is not UTF-8, and no a=charset says what it is")
}
