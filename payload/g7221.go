package payload

import "github.com/sdpneg/sdpneg/fmtp"

// g7221Codec serves G.722.1: 20 ms frames whose size follows from the bitrate
// parameter, and a marker bit that is never set (RFC 5577 §3).
func g7221Codec() Codec {
	return fixedCodec(func(f Format) (fixedLayout, error) {
		bitrate, _, err := fmtp.G7221Bitrate.Get(f.Params)
		if err != nil {
			return fixedLayout{}, refuse(ErrMalformed, "RFC 5577 §3.2", "%v", err)
		}
		if bitrate <= 0 || bitrate%bitratePerOctet != 0 || f.ClockRate < framesPerSecond {
			return fixedLayout{}, refuse(ErrMalformed, "RFC 5577 §3.2",
				"G7221/%d with bitrate %d; it needs a clock and a multiple of 400", f.ClockRate, bitrate)
		}
		return fixedLayout{
			octets: bitrate / bitratePerOctet * f.Channels, ticks: int(f.ClockRate / framesPerSecond),
			framed: true, unmarked: true, cite: "RFC 5577 §3.3",
		}, nil
	})
}
