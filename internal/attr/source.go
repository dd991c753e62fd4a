package attr

import (
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/sdptext"
)

// SSRC is an a=ssrc line (RFC 5576 §4.1).
type SSRC struct {
	ID          uint32
	Name, Value string
}

// ParseSSRC reads ID NAME[:VALUE].
func ParseSSRC(value string) (SSRC, bool) {
	digits, rest := sdptext.CutField(value)
	id, err := strconv.ParseUint(digits, 10, 32)
	name, value, _ := strings.Cut(rest, ":")
	return SSRC{uint32(id), name, value}, err == nil && sdptext.IsToken(name)
}

// ParseSSRCGroup reads SEMANTICS ID... (RFC 5576 §4.2).
func ParseSSRCGroup(value string) (semantics string, ids []uint32, ok bool) {
	semantics, rest := sdptext.CutField(value)
	for digits := range strings.FieldsSeq(rest) {
		id, err := strconv.ParseUint(digits, 10, 32)
		if err != nil {
			return "", nil, false
		}
		ids = append(ids, uint32(id))
	}
	return semantics, ids, sdptext.IsToken(semantics)
}

// ParseMSID reads STREAM [TRACK] (RFC 8830 §2).
func ParseMSID(value string) (stream, track string, ok bool) {
	const longest = 64
	stream, track = sdptext.CutField(value)
	return stream, track, sdptext.IsToken(stream) && (track == "" || sdptext.IsToken(track)) && len(stream) <= longest && len(track) <= longest
}
