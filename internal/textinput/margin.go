package textinput

import (
	"bytes"
	"regexp"
)

var colour = regexp.MustCompile("\x1b\\[[0-9;?]*[A-Za-z]")

// undecorated returns line without its end, colours and byte order mark.
func undecorated(line []byte) []byte {
	if bytes.IndexByte(line, 0x1b) >= 0 {
		line = colour.ReplaceAll(line, nil)
	}
	line = bytes.TrimRight(bytes.TrimPrefix(line, []byte(byteOrderMark)), "\r\n")
	return bytes.TrimSuffix(bytes.TrimSuffix(line, []byte("#015")), []byte("^M"))
}

// A margin is what a logger puts around every line of one item.
type margin struct {
	prefix []byte // such as a timestamp; its numbers may change from line to line
	indent int    // white space after the prefix
	dotted bool   // ngrep shows CR as a full stop
	padded bool   // a copy from a terminal has spaces after every line
}

// learnMargin compares what precedes an item on its first line with its second line.
func learnMargin(lead, second []byte, dotted bool) margin {
	n, _ := commonShape(lead, second)
	for n > 0 && isLetter(lead[n-1]) {
		n-- // the two merely open with the same letters
	}
	m := margin{prefix: bytes.TrimRight(lead[:n], " \t"), dotted: dotted}
	text := m.strip(second)
	m.indent = len(text) - len(bytes.TrimLeft(text, " \t"))
	return m
}

func (m margin) strip(line []byte) []byte {
	if n, width := commonShape(m.prefix, line); n == len(m.prefix) {
		line = line[width:]
	}
	for i := 0; i < m.indent && len(line) > 0 && (line[0] == ' ' || line[0] == '\t'); i++ {
		line = line[1:]
	}
	if m.padded {
		line = bytes.TrimRight(line, " \t")
	}
	if m.dotted {
		line = bytes.TrimSuffix(line, []byte("."))
	}
	return line
}

// commonShape returns how far a and b agree, if any number matches any other
// and padding may vary.
func commonShape(a, b []byte) (i, j int) {
	for i < len(a) && j < len(b) {
		switch {
		case isDigit(a[i]) && isDigit(b[j]):
			i, j = skipWhile(a, i, isDigit), skipWhile(b, j, isDigit)
		case a[i] == ' ' && b[j] == ' ':
			i, j = skipWhile(a, i, isSpace), skipWhile(b, j, isSpace)
		case a[i] == b[j]:
			i, j = i+1, j+1
		default:
			return i, j
		}
	}
	return i, j
}

func isSpace(c byte) bool { return c == ' ' }

func skipWhile(b []byte, i int, is func(byte) bool) int {
	for i < len(b) && is(b[i]) {
		i++
	}
	return i
}
