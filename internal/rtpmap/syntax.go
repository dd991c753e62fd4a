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

// CutPayloadType reads the payload type that is the first field of text, and returns the other fields.
func CutPayloadType(text string) (number uint8, rest string, ok bool) {
	// One pass serves the usual form: up to three digits, and one space.
	n, i := 0, 0
	for ; i < min(len(text), 3) && text[i]-'0' <= 9; i++ {
		n = n*10 + int(text[i]-'0')
	}
	if i > 0 && i+1 < len(text) && text[i] == ' ' && text[i+1] > ' ' {
		return uint8(n), text[i+1:], n <= 127
	}
	token, rest := sdptext.CutField(text)
	number, ok = PayloadType(token)
	return number, rest, ok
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
