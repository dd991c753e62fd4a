package fmtp

import (
	"fmt"
	"math"
	"strconv"
)

// The limits of a video receiver.
var (
	// MaxFS is the largest frame, in macroblocks, for H.264, VP8 and VP9.
	MaxFS = Int("max-fs", 0, math.MaxInt32)
	// MaxFR is the most frames a second, for VP8 and VP9 (RFC 7741 §6.1).
	MaxFR = Int("max-fr", 0, math.MaxInt32)
	// H264MaxMBPS is the most macroblocks a second, for H.264 (RFC 6184 §8.1).
	H264MaxMBPS = Int("max-mbps", 0, math.MaxInt32)
	// MaxBR is the highest bit rate, for H.264 and H.265, in their units of about 1000 bit/s.
	MaxBR = Int("max-br", 0, math.MaxInt32)
)

// The parameters of H.265 (RFC 7798 §7.1).
var (
	// H265ProfileSpace is the context of the profile: 0 if absent.
	H265ProfileSpace = Int("profile-space", 0, 3)
	// H265ProfileID is the profile: 1, Main, if absent.
	H265ProfileID = Int("profile-id", 0, 31)
	// H265TierFlag is 1 for the High tier.
	H265TierFlag = Int("tier-flag", 0, 1)
	// H265LevelID is thirty times the number of the default level: 93 if absent.
	H265LevelID = Int("level-id", 0, 255)
	// H265MaxRecvLevelID is a receiver's highest level, where that is above the default one.
	H265MaxRecvLevelID = Int("max-recv-level-id", 0, 255)
	// H265InteropConstraints is the 48 constraint bits. Its text keeps its case.
	H265InteropConstraints Param[uint64] = hexadecimal("interop-constraints", 6)
	// H265ProfileCompatibility is the 32 compatibility flags. Its text keeps its case.
	H265ProfileCompatibility Param[uint64] = hexadecimal("profile-compatibility-indicator", 4)
	// H265TxMode says over how many RTP streams and transports a bitstream goes.
	H265TxMode = OneOf("tx-mode", "SRST", "MRST", "MRMT")
	// H265SpropMaxDONDiff is above 0 if a sender's NAL units carry decoding order numbers.
	H265SpropMaxDONDiff = Int("sprop-max-don-diff", 0, math.MaxInt16)
	// H265SpropVPS is a sender's video parameter sets, in base64 between commas.
	H265SpropVPS Param[string] = parameterSets("sprop-vps")
	// H265SpropSPS is the same for its sequence parameter sets.
	H265SpropSPS Param[string] = parameterSets("sprop-sps")
	// H265SpropPPS is the same for its picture parameter sets.
	H265SpropPPS Param[string] = parameterSets("sprop-pps")
)

// The parameters of VP9 (RFC 9628 §6) and AV1 (its RTP specification, §7.2).
var (
	// VP9ProfileID is the profile: 0 if absent.
	VP9ProfileID = Int("profile-id", 0, 3)
	// AV1Profile is seq_profile: 0 if absent.
	AV1Profile = Int("profile", 0, 7)
	// AV1LevelIdx is seq_level_idx: 5, level 3.1, if absent.
	AV1LevelIdx = Int("level-idx", 0, 31)
	// AV1Tier is seq_tier: 0 if absent.
	AV1Tier = Int("tier", 0, 1)
)

// The parameters of retransmission (RFC 4588 §8.1).
var (
	// RTXAPT is the payload type whose packets are sent again.
	RTXAPT = Int("apt", 0, 127)
	// RTXTime is the time in ms for which a sender keeps a packet.
	RTXTime = Int("rtx-time", 0, math.MaxInt32)
)

// verbatim makes every legal spelling of a value stand as it is written.
func verbatim[T any](p Param[T]) Param[T] { return p.keeping(func(string) bool { return true }) }

// parameterSets defines a list that only a decoder can judge. Cameras write
// empty and badly padded ones, and send the sets in band as well.
func parameterSets(name string) Param[string] {
	parse := func(text string) (string, bool) { return text, true }
	return Define(name, "NAL units in base64, between commas", parse, func(text string) string { return text })
}

func hexadecimal(name string, octets int) Param[uint64] {
	parse := func(text string) (uint64, bool) { return hexOctets(text, octets) }
	format := func(n uint64) string { return fmt.Sprintf("%0*X", 2*octets, n) }
	return verbatim(Define(name, strconv.Itoa(2*octets)+" hexadecimal digits", parse, format))
}

func hexOctets(text string, octets int) (uint64, bool) {
	if len(text) != 2*octets {
		return 0, false
	}
	var n uint64
	for i := range len(text) {
		switch c := text[i]; {
		case '0' <= c && c <= '9':
			n = n<<4 | uint64(c-'0')
		case 'a' <= c|lower && c|lower <= 'f':
			n = n<<4 | uint64(c|lower-'a'+10)
		default:
			return 0, false
		}
	}
	return n, true
}
