package mediatype

import (
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
)

// g7221 declares audio/G7221 (RFC 5577 §4.1.1). The clock and the bitrate
// together identify a payload type (§5.1).
func g7221() Type {
	return Type{
		Name: "G7221", Kinds: []Kind{Audio}, Cite: "RFC 5577 §4.1.1", AnswerCite: "RFC 5577 §5.1",
		ClockRates: []uint32{16000, 32000}, DefaultClockRate: 16000, FrameTime: 20 * time.Millisecond,
		Bitrate: func(f Format) int {
			rate, _ := get(fmtp.G7221Bitrate, f.Params)
			return rate
		},
		Params: []Param{{Grammar: fmtp.G7221Bitrate, Role: Identity, Required: true}},
	}
}
