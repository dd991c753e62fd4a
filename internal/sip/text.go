package sip

import (
	"bytes"
	"math"
)

// cutLine returns the first line, without its CRLF or LF, and what follows.
func cutLine(b []byte) (line, rest []byte) {
	line = b
	if i := bytes.IndexByte(b, '\n'); i >= 0 {
		line, rest = b[:i], b[i+1:]
	}
	if n := len(line); n > 0 && line[n-1] == '\r' {
		line = line[:n-1]
	}
	return line, rest
}

func countLines(b []byte) int { return bytes.Count(b, []byte{'\n'}) }

func skipEmptyLines(b []byte) []byte {
	for len(b) > 0 && (b[0] == '\r' || b[0] == '\n') {
		b = b[1:]
	}
	return b
}

// trimSpace trims white space and control characters.
func trimSpace(b []byte) []byte {
	for len(b) > 0 && b[0] <= ' ' {
		b = b[1:]
	}
	for len(b) > 0 && b[len(b)-1] <= ' ' {
		b = b[:len(b)-1]
	}
	return b
}

func toLower(c byte) byte {
	if 'A' <= c && c <= 'Z' {
		return c | 0x20
	}
	return c
}

func hasPrefixFold(b []byte, lower string) bool {
	if len(b) < len(lower) {
		return false
	}
	for i := range len(lower) {
		if toLower(b[i]) != lower[i] {
			return false
		}
	}
	return true
}

func equalFold(b []byte, lower string) bool {
	return len(b) == len(lower) && hasPrefixFold(b, lower)
}

// cutNumber reads leading digits. A number too large for 32 bits saturates.
func cutNumber(b []byte) (uint32, []byte) {
	var n uint64
	for len(b) > 0 && '0' <= b[0] && b[0] <= '9' {
		n = min(n*10+uint64(b[0]-'0'), math.MaxUint32)
		b = b[1:]
	}
	return uint32(n), b
}

// cutUnquoted cuts b around the first sep that is outside quoted strings.
func cutUnquoted(b []byte, sep byte) (before, after []byte, found bool) {
	quoted := false
	for i := 0; i < len(b); i++ {
		switch c := b[i]; {
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\':
			i++
		case !quoted && c == sep:
			return b[:i], b[i+1:], true
		}
	}
	return b, nil, false
}

// bare returns a header's value without its parameters.
func bare(value []byte) []byte {
	value, _, _ = cutUnquoted(value, ';')
	return trimSpace(value)
}

// parameter returns the value of the ;name= parameter, without quotes.
func parameter(value []byte, name string) []byte {
	_, rest, more := cutUnquoted(value, ';')
	for more {
		var pair []byte
		pair, rest, more = cutUnquoted(rest, ';')
		if key, v, ok := cutUnquoted(pair, '='); ok && equalFold(trimSpace(key), name) {
			return bytes.Trim(trimSpace(v), `"`)
		}
	}
	return nil
}
