package fmtp

import "math"

// The parameters of Opus (RFC 7587 §6.1).
var (
	// MaxPlaybackRate is the highest sampling rate in Hz that a receiver renders.
	MaxPlaybackRate = Int("maxplaybackrate", 8000, 48000)
	// SpropMaxCaptureRate is the highest sampling rate in Hz that a sender is likely to have.
	SpropMaxCaptureRate = Int("sprop-maxcapturerate", 8000, 48000)
	// MaxAverageBitrate is the most bit/s that a receiver takes on average. A
	// value outside 6000 to 510000 is legal, and is never in force.
	MaxAverageBitrate = Int("maxaveragebitrate", 0, math.MaxInt32)
	// Stereo says that a receiver prefers stereo.
	Stereo = opusFlag("stereo")
	// SpropStereo says that a sender is likely to send stereo.
	SpropStereo = opusFlag("sprop-stereo")
	// OpusCBR says that a receiver prefers a constant bit rate.
	OpusCBR = opusFlag("cbr")
	// UseInbandFEC says that a receiver can use in-band error correction.
	UseInbandFEC = opusFlag("useinbandfec")
	// UseDTX says that a receiver prefers discontinuous transmission.
	UseDTX = opusFlag("usedtx")
)

func opusFlag(name string) Param[bool] {
	parse := func(text string) (bool, bool) { return text == "1", text == "0" || text == "1" }
	return Define(name, "0 or 1", parse, func(on bool) string {
		if on {
			return "1"
		}
		return "0"
	})
}
