package fmtp

import (
	"strconv"
	"strings"
)

// REDEncodings is the bare list of a red format, such as 111/111: the payload
// types of the primary encoding and of each redundant one (RFC 2198 §5).
var REDEncodings Param[[]uint8] = Define("encodings", "payload types from 0 to 127 between slashes", parseEncodings, formatEncodings).Bare()

func parseEncodings(text string) ([]uint8, bool) {
	var numbers []uint8
	for item := range strings.SplitSeq(text, "/") {
		n, ok := decimal(trim(item))
		if !ok || n > 127 {
			return nil, false
		}
		numbers = append(numbers, uint8(n))
	}
	return numbers, true
}

func formatEncodings(numbers []uint8) string {
	items := make([]string, len(numbers))
	for i, n := range numbers {
		items[i] = strconv.Itoa(int(n))
	}
	return strings.Join(items, "/")
}
