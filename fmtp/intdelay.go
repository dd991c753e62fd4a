package fmtp

import (
	"math"
	"strconv"
	"strings"
)

const intDelayName = "int-delay"

// G719IntDelay says how much media each source needs in the de-interleaving buffer
// before decoding starts (RFC 5404 §7.1). It is read after "int-delay=" or
// "int-delay:", and written with "=" (erratum 3245).
var G719IntDelay Param[[]G719SourceDelay] = Define(intDelayName,
	"SSRC:delay pairs between commas, with no white space: 1 to 8 hex digits, and 0 to 65535 ms",
	parseSourceDelays, formatSourceDelays)

// A G719SourceDelay is one pair of a [G719IntDelay] list.
type G719SourceDelay struct {
	SSRC         uint32
	Milliseconds uint16
}

func parseSourceDelays(text string) ([]G719SourceDelay, bool) {
	var delays []G719SourceDelay
	for pair := range strings.SplitSeq(text, ",") {
		source, delay, _ := strings.Cut(pair, ":")
		ssrc, err := strconv.ParseUint(source, 16, 32)
		ms, ok := decimal(delay)
		if err != nil || len(source) > 8 || !ok || len(delay) > 5 || ms > math.MaxUint16 {
			return nil, false
		}
		delays = append(delays, G719SourceDelay{uint32(ssrc), uint16(ms)})
	}
	return delays, true
}

func formatSourceDelays(delays []G719SourceDelay) string {
	text := make([]byte, 0, 64)
	for i, d := range delays {
		if i > 0 {
			text = append(text, ',')
		}
		text = append(strconv.AppendUint(text, uint64(d.SSRC), 16), ':')
		text = strconv.AppendUint(text, uint64(d.Milliseconds), 10)
	}
	for i, c := range text {
		if c >= 'a' { // upper case, as in the RFC's example
			text[i] -= 'a' - 'A'
		}
	}
	return string(text)
}
