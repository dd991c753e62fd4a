package textinput

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// maxEscaping bounds strings within strings.
const maxEscaping = 4

// syslogEscapes undoes what rsyslog does to control characters.
var syslogEscapes = strings.NewReplacer("#015", "\r", "#012", "\n", "#011", "\t", "#033", "\x1b")

func hasEscapedEnd(line []byte) bool {
	return bytes.Contains(line, []byte(`\n`)) || bytes.Contains(line, []byte("#012"))
}

// withoutEscapedEnd handles text pasted from source code, in which each line
// stands on its own and ends with an escape as well.
func withoutEscapedEnd(line []byte) []byte {
	text, rest, found := bytes.Cut(line, []byte(`\n`))
	if !found || len(bytes.Trim(rest, "\"'+,;)\\ \t")) > 0 {
		return line
	}
	return bytes.TrimSuffix(text, []byte(`\r`))
}

// escaped reads a line that holds whole messages or descriptions.
func (l *logReader) escaped(number int, line []byte) {
	if bytes.Contains(line, []byte("#012")) {
		l.nested(number, []byte(syslogEscapes.Replace(string(line))))
		return
	}
	for len(line) > 0 {
		before, content, after := cutString(line)
		l.out.context(before)
		if text := unescape(content); isPlain(text) {
			_ = readPlain(bytes.NewReader(text), func(item Item) error { // neither side can fail
				item.Line, item.OneLine = number, true
				l.out.sendSDP(item)
				return nil
			})
		} else if len(text) > 0 {
			l.nested(number, text)
		}
		line = after
	}
}

// nested reads unescaped text as a log of its own, all on one line.
func (l *logReader) nested(number int, text []byte) {
	inner := logReader{out: l.out, depth: l.depth + 1}
	for line := range bytes.Lines(text) {
		inner.line(number, line)
	}
	inner.end()
}

// cutString cuts line around the first quoted string with a \n in it. If that
// \n is outside quotes, the content is all of the line.
func cutString(line []byte) (before, content, after []byte) {
	var quote byte
	start, found := 0, false
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case c == '\\':
			found = found || bytes.HasPrefix(line[i:], []byte(`\n`)) || bytes.HasPrefix(line[i:], []byte(`\\n`))
			if found && quote == 0 {
				return nil, line, nil
			}
			i++
		case quote != 0 && c == quote:
			if found {
				return line[:start], line[start:i], line[i+1:]
			}
			quote = 0
		case quote == 0 && (c == '"' || c == '\'' && opensString(line, i)):
			quote, start = c, i+1
		}
	}
	if found {
		return line[:start], line[start:], nil
	}
	return line, nil, nil
}

// opensString tells the quote at line[i] from an apostrophe; b” is Python's.
func opensString(line []byte, i int) bool {
	return i == 0 || !isLetter(line[i-1]) || line[i-1] == 'b' && (i == 1 || !isLetter(line[i-2]))
}

// unescape undoes the escapes of JSON (RFC 8259 §7) and keeps any others.
func unescape(s []byte) []byte {
	out := make([]byte, 0, len(s))
	for {
		i := bytes.IndexByte(s, '\\')
		if i < 0 || i == len(s)-1 {
			return append(out, s...)
		}
		out, s = append(out, s[:i]...), s[i:]
		if r, ok := codeUnit(s); ok {
			s = s[6:]
			if low, _ := codeUnit(s); utf16.DecodeRune(r, low) != utf8.RuneError {
				r, s = utf16.DecodeRune(r, low), s[6:]
			}
			out = utf8.AppendRune(out, r)
		} else if k := strings.IndexByte(`nrtbf\/"'`, s[1]); k >= 0 {
			out, s = append(out, "\n\r\t\b\f\\/\"'"[k]), s[2:]
		} else {
			out, s = append(out, '\\'), s[1:]
		}
	}
}

// codeUnit reads a \uXXXX escape.
func codeUnit(s []byte) (rune, bool) {
	if len(s) < 6 || s[0] != '\\' || s[1] != 'u' {
		return 0, false
	}
	n, err := strconv.ParseUint(string(s[2:6]), 16, 16)
	return rune(n), err == nil
}
