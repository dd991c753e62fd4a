package fmtp

import "math"

// The parameters of Opus (RFC 7587 §6.1).
var (
	// OpusMaxPlaybackRate is the highest sampling rate in Hz that a receiver renders.
	OpusMaxPlaybackRate = Int("maxplaybackrate", 8000, 48000)
	// OpusSpropMaxCaptureRate is the highest sampling rate in Hz that a sender is likely to have.
	OpusSpropMaxCaptureRate = Int("sprop-maxcapturerate", 8000, 48000)
	// OpusMaxAverageBitrate is the most bit/s that a receiver takes on average. A
	// value outside 6000 to 510000 is legal, and is never in force.
	OpusMaxAverageBitrate = Int("maxaveragebitrate", 0, math.MaxInt32)
	// OpusStereo says that a receiver prefers stereo.
	OpusStereo Param[bool] = opusFlag("stereo")
	// OpusSpropStereo says that a sender is likely to send stereo.
	OpusSpropStereo Param[bool] = opusFlag("sprop-stereo")
	// OpusCBR says that a receiver prefers a constant bit rate.
	OpusCBR Param[bool] = opusFlag("cbr")
	// OpusUseInbandFEC says that a receiver can use in-band error correction.
	OpusUseInbandFEC Param[bool] = opusFlag("useinbandfec")
	// OpusUseDTX says that a receiver prefers discontinuous transmission.
	OpusUseDTX Param[bool] = opusFlag("usedtx")
)

func opusFlag(name string) Param[bool] {
	parse := func(text string) (bool, bool) { return text == "1", text == "0" || text == "1" }
	return verbatim(Define(name, "0 or 1", parse, func(on bool) string {
		if on {
			return "1"
		}
		return "0"
	}))
}
