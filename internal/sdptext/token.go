package sdptext

import (
	"math"
	"strings"
)

var tokenChars = func() (set [256]bool) {
	for c := '!'; c <= '~'; c++ {
		set[c] = !strings.ContainsRune(`"(),/:;<=>?@[\]`, c)
	}
	return set
}()

// IsToken reports whether s is a token of RFC 8866 §9.
func IsToken(s string) bool {
	for i := range len(s) {
		if !tokenChars[s[i]] {
			return false
		}
	}
	return s != ""
}

// isTokenList reports whether s is tokens with one separator between each two.
func isTokenList(s string, separator byte) bool {
	inToken := false
	for i := range len(s) {
		wasInToken := inToken
		if inToken = tokenChars[s[i]]; !inToken && (s[i] != separator || !wasInToken) {
			return false
		}
	}
	return inToken
}

// Cut is [strings.Cut] for subfields, which are too short to repay a vector search.
func Cut(s string, separator byte) (before, after string, found bool) {
	for i := range len(s) {
		if s[i] == separator {
			return s[:i], s[i+1:], true
		}
	}
	return s, "", false
}

// parseDigits reads 1*DIGIT. A number too large for the result saturates it.
func parseDigits(s string) (n uint64, ok bool) {
	for i := range len(s) {
		digit := uint64(s[i] - '0')
		switch {
		case digit > 9:
			return 0, false
		case i >= 19 && n > (math.MaxUint64-digit)/10:
			n = math.MaxUint64
		default:
			n = n*10 + digit
		}
	}
	return n, s != ""
}

func isDigits(s string) bool {
	for i := range len(s) {
		if s[i]-'0' > 9 {
			return false
		}
	}
	return s != ""
}

// parseUint16 reads a port, a TTL or a count.
func parseUint16(s string) (uint16, bool) {
	n, ok := parseDigits(s)
	if !ok || n > math.MaxUint16 {
		return 0, false
	}
	return uint16(n), true
}

// CutField splits text after its first field, and drops the white space around that.
func CutField(text string) (field, rest string) {
	start := skipSpace(text, 0)
	end := start
	for end < len(text) && text[end] != ' ' && text[end] != '\t' {
		end++
	}
	return text[start:end], text[skipSpace(text, end):]
}

func skipSpace(text string, i int) int {
	for i < len(text) && (text[i] == ' ' || text[i] == '\t') {
		i++
	}
	return i
}
