package sdptext

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sdpneg/sdpneg/internal/rule"
)

// scan cuts the text into r.lines, and drops what is not a field.
func (r *reader) scan(text string, maxSections int) error {
	rest := trimTerminators(text)
	if len(rest) < len(text) {
		if rest == "" {
			return &Error{Cause: causeBinary}
		}
		r.noteOnce(rule.Encoding, 0, "NUL or Ctrl-Z bytes follow the text")
	}
	r.lines = make([]Line, 0, estimateFields(rest))
	for number := int32(1); rest != ""; number++ {
		end := plainPrefix(rest)
		if isTidyField(rest, end) {
			r.lastLine = number
			r.addField(rest[0], rest[2:end], number)
			rest = rest[end+2:]
		} else {
			var line string
			line, rest = r.cutLine(rest, end, number)
			if err := r.scanUntidy(line, number); err != nil {
				return err
			}
		}
		if r.sections > maxSections {
			cause := fmt.Sprintf("too large: over the limit of %d media sections", maxSections)
			return &Error{Line: int(number), Cause: cause, TooLarge: true}
		}
	}
	return nil
}

// trimTerminators removes the NULs of a C string and the Ctrl-Z of a DOS file,
// with any line ending that was added after them.
func trimTerminators(text string) string {
	end := len(text)
	for i := end - 1; i >= 0 && text[i] <= ' '; i-- {
		if text[i] == 0 || text[i] == 0x1a {
			end = i
		}
	}
	return text[:end]
}

// estimateFields sizes the slab of lines. In a long text only lines that look
// like fields count, so that blank ones cost no memory.
func estimateFields(text string) int {
	count := strings.Count(text, "\n") + 1
	if count <= 1024 {
		return count
	}
	count = 0
	for line := range strings.Lines(text) {
		if len(line) > 3 && line[1] == '=' && isKnownType(line[0]) {
			count++
		}
	}
	return count
}

// plainPrefix returns the length of the printable ASCII, without two spaces in
// a row, at the start of text. It finds a line's end and vets its bytes at
// once, eight at a time.
func plainPrefix(text string) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	var carry uint64 // whether the previous word ended in a space
	i := 0
	for ; i+8 <= len(text); i += 8 {
		b := text[i : i+8]
		word := uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
			uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
		// Each mask speaks through the top bit of a byte, and is exact up to the first unprintable one.
		unprintable := (word - ' '*ones) | (word + ones) | word
		spaces := ^(word + (0x80-'!')*ones)
		if odd := (unprintable | spaces&(spaces<<8|carry)) & highs; odd != 0 {
			return i + bits.TrailingZeros64(odd)/8
		}
		carry = spaces >> 56
	}
	for i < len(text) && ' ' <= text[i] && text[i] <= '~' && (text[i] != ' ' || i == 0 || text[i-1] != ' ') {
		i++
	}
	return i
}

// isTidyField reports whether text[:end] is a field that needs no repair, and CRLF follows.
func isTidyField(text string, end int) bool {
	return end > 2 && end+2 <= len(text) && text[end:end+2] == "\r\n" &&
		text[1] == '=' && isKnownType(text[0]) && text[2] != ' ' && text[end-1] != ' '
}

// cutLine splits off the first line, whose first from bytes hold no line ending.
func (r *reader) cutLine(text string, from int, number int32) (line, rest string) {
	end := from
	for end < len(text) && text[end] != '\r' && text[end] != '\n' {
		end++
	}
	line, rest = text[:end], text[end:]
	switch {
	case rest == "":
		if strings.TrimFunc(line, isSpace) != "" {
			r.openLine = number
			r.noteOnce(rule.LastLineEnding, number, "the last line has no line ending")
		}
		return line, ""
	case rest[0] == '\n':
		r.noteOnce(rule.LineEnding, number, "lines end with LF")
		return line, rest[1:]
	case strings.HasPrefix(rest, "\r\n"):
		return line, rest[2:]
	case strings.HasPrefix(rest, "\r\r\n"):
		r.noteOnce(rule.LineEnding, number, "lines end with CR CR LF")
		return line, rest[3:]
	}
	r.noteOnce(rule.LineEnding, number, "lines end with CR")
	return line, rest[1:]
}

// scanUntidy repairs a line, or drops it. A line that is no field is never
// quoted: it may be the wrapped tail of a key.
func (r *reader) scanUntidy(raw string, number int32) error {
	unindented := trimLeadingSpace(raw)
	line := trimTrailingSpace(unindented)
	if line == "" {
		r.noteOnce(rule.BlankLine, number, "there are blank lines")
		return nil
	}
	first := r.lastLine == 0
	r.lastLine = number
	letter, value, isField := cutType(line)
	if plainPrefix(line) < len(line) && !r.vetBytes(line, number) {
		return r.skipControlLine(letter, number, first)
	}
	if !isField {
		if cause := foreignFormat(line); cause != "" && len(r.lines) == 0 {
			return &Error{Line: int(number), Cause: cause}
		}
		r.note(rule.LineSyntax, number, "the line is not of the form <type>=<value>, and is ignored")
		return nil
	}
	if !isKnownType(letter) {
		r.note(rule.LineType, number, "SDP has no such type letter, so the line is ignored")
		return nil
	}
	if letter != line[0] {
		r.note(rule.LineType, number, "the type letter is in upper case")
	}
	if len(unindented) < len(raw) {
		r.noteOnce(rule.Indentation, number, "lines are indented")
	}
	if line[1] != '=' {
		r.note(rule.Spacing, number, "white space comes before the equals sign")
	}
	r.addField(letter, r.trimValue(letter, value, len(line) < len(unindented), number), number)
	return nil
}

// trimValue accounts for the white space around a value, which is part of it in free text.
func (r *reader) trimValue(letter byte, value string, trailing bool, number int32) string {
	freeText := letter == 's' || letter == 'i'
	if trailing && freeText && value == "" {
		return " " // RFC 8866 §5.3 recommends this for a session without a name.
	}
	if trailing {
		r.noteOnce(rule.TrailingSpace, number, "lines end with white space")
	}
	if trimmed := trimLeadingSpace(value); len(trimmed) < len(value) && !freeText && letter != 'e' && letter != 'p' {
		r.note(rule.Spacing, number, "white space follows the equals sign")
		return trimmed
	}
	return value
}

// cutType splits "x=value", and returns the letter in lower case.
func cutType(line string) (letter byte, value string, ok bool) {
	letter = line[0] | 0x20
	value, ok = strings.CutPrefix(trimLeadingSpace(line[1:]), "=")
	if !ok || letter < 'a' || letter > 'z' {
		return 0, "", false
	}
	return letter, value, true
}

// vetBytes looks at a line that is not plain, and reports
// whether it is free of control characters.
func (r *reader) vetBytes(line string, number int32) bool {
	r.wideGaps = r.wideGaps || HasWideGap(line)
	for _, c := range line {
		if c != '\t' && unicode.IsControl(c) {
			return false
		}
	}
	if r.legacyLine == 0 && !utf8.ValidString(line) {
		r.legacyLine = number
	}
	return true
}

// skipControlLine drops a line with a control character, unless the lines
// around it would then mean something else.
func (r *reader) skipControlLine(letter byte, number int32, first bool) error {
	r.binary = true
	switch {
	case first:
		return &Error{Cause: causeBinary}
	case letter == 'm':
		return &Error{Line: int(number), Cause: "unusable m= line: it holds a control character"}
	case letter == 'c':
		r.addField('c', "", number) // so that the session's address does not take its place
	}
	r.note(rule.ControlCharacter, number, "the line holds a control character, and is ignored")
	return nil
}

func (r *reader) addField(letter byte, value string, number int32) {
	r.types.add(letter)
	if letter == 'm' {
		r.sections++
	}
	// Filling the slot in place spares a copy through the stack.
	n := len(r.lines)
	if n == cap(r.lines) {
		r.lines = slices.Grow(r.lines, n+1)
	}
	r.lines = r.lines[:n+1]
	line := &r.lines[n]
	line.Type, line.Number, line.Value = letter, number, value
}

// isSpace includes the invisible characters that come with text copied from a web page.
func isSpace(c rune) bool { return unicode.IsSpace(c) || c == '\ufeff' || c == '\u200b' }

const latin1NBSP = 0xa0

func trimLeadingSpace(s string) string {
	for s != "" && (s[0] <= ' ' || s[0] > '~') {
		c, size := utf8.DecodeRuneInString(s)
		if !isSpace(c) && s[0] != latin1NBSP {
			break
		}
		s = s[size:]
	}
	return s
}

func trimTrailingSpace(s string) string {
	for s != "" {
		c, size := utf8.DecodeLastRuneInString(s)
		if !isSpace(c) && (size > 1 || s[len(s)-1] != latin1NBSP) {
			break
		}
		s = s[:len(s)-size]
	}
	return s
}
