package fmtp

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// The integer parameters of G.719, G.722.1 and GSM-HR.
var (
	// Interleaving is the number of frame-block slots in the de-interleaving
	// buffer of whoever states it (RFC 5404 §7.1).
	Interleaving Param[int] = integer("interleaving", "a positive integer", func(n int) bool { return n > 0 })

	// MaxRed is the longest time in ms between a frame and a redundant copy
	// of it (RFC 5404 §7.1, RFC 5993 §7.1).
	MaxRed = Int("max-red", 0, math.MaxUint16)

	// G719CBR is the one G.719 rate, in bit/s a channel, that a receiver can take
	// (RFC 5404 §5.2.1, §7.1).
	G719CBR Param[int] = integer("CBR", "a G.719 rate: 32000 to 88000 in steps of 4000, or 96000 to 128000 in steps of 8000", isG719Rate)

	// G7221Bitrate is the rate of a G.722.1 payload type in bit/s (RFC 5577 §4.1.1).
	G7221Bitrate Param[int] = integer("bitrate", "a positive multiple of 400", func(n int) bool { return n > 0 && n%400 == 0 })
)

func isG719Rate(n int) bool {
	return n >= 32000 && n <= 88000 && n%4000 == 0 || n >= 96000 && n <= 128000 && n%8000 == 0
}

// Int defines a decimal integer without a sign, from low to high.
func Int(name string, low, high int) Param[int] {
	allowed := fmt.Sprintf("an integer from %d to %d", low, high)
	if high == low+1 {
		allowed = fmt.Sprintf("%d or %d", low, high)
	}
	return integer(name, allowed, func(n int) bool { return n >= low && n <= high })
}

// OneOf defines a parameter that is one of some keywords, in any case.
func OneOf(name string, keywords ...string) Param[string] {
	keywords = slices.Clone(keywords)
	parse := func(text string) (string, bool) {
		for _, keyword := range keywords {
			if sameName(keyword, text) {
				return keyword, true
			}
		}
		return "", false
	}
	return Define(name, strings.Join(keywords, " or "), parse, func(keyword string) string { return keyword })
}

func integer(name, allowed string, legal func(int) bool) Param[int] {
	return Define(name, allowed, func(text string) (int, bool) {
		n, ok := decimal(text)
		return n, ok && legal(n)
	}, strconv.Itoa).keeping(func(text string) bool { return len(text) == 1 || text[0] != '0' })
}

// decimal reads 1*DIGIT, up to what an int holds on every platform.
func decimal(text string) (int, bool) {
	var n int64
	for i := range len(text) {
		digit := text[i] - '0'
		if n = n*10 + int64(digit); digit > 9 || n > math.MaxInt32 {
			return 0, false
		}
	}
	return int(n), text != ""
}
