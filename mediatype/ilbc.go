package mediatype

import (
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
)

// ilbc declares audio/iLBC (RFC 3952 §4.2).
func ilbc() Type {
	return Type{
		Name: "iLBC", Kinds: []Kind{Audio}, Cite: "RFC 3952 §4.2", AnswerCite: "RFC 3952 §5",
		ClockRates: []uint32{narrowbandClock}, FrameTime: 30 * time.Millisecond, FrameTimeOf: ilbcFrameTime,
		Bitrate: func(f Format) int {
			if ilbcFrameTime(f) == 20*time.Millisecond {
				return 15200
			}
			return 13333
		},
		Params: []Param{{Grammar: fmtp.ILBCMode, Role: Shared, Default: "30", Agree: agreeILBCMode}},
	}
}

func ilbcFrameTime(f Format) time.Duration {
	if mode, _ := get(fmtp.ILBCMode, f.Params); mode == 20 {
		return 20 * time.Millisecond
	}
	return 30 * time.Millisecond
}

// agreeILBCMode takes the mode of the lower bit rate (RFC 3952 §5).
func agreeILBCMode(offered, answered string) (string, bool) {
	if offered == answered {
		return offered, true
	}
	return "30", true
}
