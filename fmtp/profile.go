package fmtp

import (
	"slices"
	"strconv"
)

// The parameters of the RTP/AVP profile's audio formats.
var (
	// G723AnnexA says whether G.723.1 SID frames may be sent (RFC 4856 §2.1.3).
	G723AnnexA Param[bool] = annexFlag("annexa")

	// G729AnnexB says whether G.729 comfort noise frames may be sent (RFC 4856 §2.1.9).
	G729AnnexB Param[bool] = annexFlag("annexb")

	// G723Bitrate is the one rate of G.723.1 speech frames: 5300 or 6300 bit/s.
	// It is written in kbit/s (RFC 4856 §2.1.3), and read in either unit.
	G723Bitrate Param[int] = Define("bitrate", "5.3 or 6.3", parseG723Bitrate, formatG723Bitrate)

	// Emphasis is the analog preemphasis of linear audio (RFC 3190 §5).
	Emphasis = OneOf("emphasis", "50-15")

	// ChannelOrder is an order of channels other than the profile's (RFC 3190 §7).
	ChannelOrder = OneOf("channel-order",
		"DV.LRLsRs", "DV.LRCS", "DV.LRCWo", "DV.LRLsRsC", "DV.LRLsRsCS", "DV.LmixRmixTWoQ1Q2",
		"DV.LRCWoLsRsLmixRmix", "DV.LRCWoLs1Rs1Ls2Rs2", "DV.LRCWoLsRsLcRc")
)

// annexFlag defines a yes or no. Other spellings that leave no doubt are read
// too, since a refusal would cost the call its codec.
func annexFlag(name string) Param[bool] {
	parse := func(text string) (bool, bool) {
		is := func(word string) bool { return sameName(word, text) }
		yes := slices.ContainsFunc([]string{"yes", "true", "1"}, is)
		return yes, yes || slices.ContainsFunc([]string{"no", "false", "0"}, is)
	}
	return Define(name, "yes or no", parse, func(yes bool) string {
		if yes {
			return "yes"
		}
		return "no"
	})
}

func parseG723Bitrate(text string) (int, bool) {
	switch text {
	case "5.3", "5300":
		return 5300, true
	case "6.3", "6300":
		return 6300, true
	}
	return 0, false
}

func formatG723Bitrate(rate int) string { return strconv.FormatFloat(float64(rate)/1000, 'f', -1, 64) }
