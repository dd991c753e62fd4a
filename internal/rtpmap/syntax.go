package rtpmap

import (
	"math"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
)

// PayloadType reads a number from 0 to 127.
func PayloadType(text string) (uint8, bool) {
	n, ok := decimal(text, 127)
	return uint8(n), ok
}

// ParseEncoding reads NAME/CLOCK[/CHANNELS] (RFC 8866 §6.6).
func ParseEncoding(types *mediatype.Set, text string) (mediatype.Format, bool) {
	name, rest, _ := sdptext.Cut(text, '/')
	clockText, channelsText, _ := sdptext.Cut(rest, '/')
	clock, ok := decimal(clockText, math.MaxUint32)
	var channels int64
	if ok && channelsText != "" {
		channels, ok = decimal(channelsText, math.MaxInt32)
		ok = ok && channels > 0
	}
	if !ok || !sdptext.IsToken(name) {
		return mediatype.Format{}, false
	}
	return types.Format(name, uint32(clock), int(channels), fmtp.List{}), true
}

func decimal(text string, most int64) (int64, bool) {
	var n int64
	for i := range len(text) {
		digit := text[i] - '0'
		if n = n*10 + int64(digit); digit > 9 || n > most {
			return 0, false
		}
	}
	return n, text != ""
}
