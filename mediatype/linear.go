package mediatype

import (
	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/rule"
)

func l8() Type { return linear("L8", "4.5.10", 8) }

func l16() Type { return linear("L16", "4.5.11", 16, Static{10, 44100, 2}, Static{11, 44100, 1}) }

// linear declares uncompressed audio. Emphasis is a property of the stream, which
// a receiver cannot ask for (RFC 4856 §2.1.15).
func linear(name, section string, bitsPerSample int, statics ...Static) Type {
	t := sampled(name, section, bitsPerSample, 0, statics...)
	t.Params = []Param{
		{Grammar: fmtp.Emphasis, Role: Sender},
		{Grammar: fmtp.ChannelOrder, Role: Identity},
	}
	t.Validate = validateChannelOrder
	return t
}

func validateChannelOrder(f Format) *Error {
	order, present := get(fmtp.ChannelOrder, f.Params)
	if !present || channelsInOrder(order) == f.Channels {
		return nil
	}
	return broken(rule.ChannelOrder, "RFC 3190 §7", "channel-order=%s names %d channels, and %s has %d",
		order, channelsInOrder(order), f.Name, f.Channels)
}

// channelsInOrder counts the channels of a valid channel-order (RFC 3190 §7).
func channelsInOrder(order string) int {
	switch order {
	case "DV.LRLsRs", "DV.LRCS", "DV.LRCWo":
		return 4
	case "DV.LRLsRsC":
		return 5
	case "DV.LRLsRsCS", "DV.LmixRmixTWoQ1Q2":
		return 6
	}
	return 8
}
