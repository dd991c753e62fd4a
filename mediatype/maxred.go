package mediatype

import (
	"cmp"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/rule"
)

// maxRed declares max-red, whose rule RFC 5404 §7.2.1 and RFC 5993 §7.2.1 share.
func maxRed(cite string) Param {
	return Param{
		Grammar: fmtp.MaxRed, Role: Sender, State: stateMaxRed,
		Check: func(p Pair) *Error {
			offered, answered := text(fmtp.MaxRed, p.Offered.Params), text(fmtp.MaxRed, p.Answered.Params)
			if p.Multicast && offered != "" && answered != offered {
				return broken(rule.MulticastParameter, cite, "max-red=%s is answered with %s on multicast", offered, cmp.Or(answered, "no limit"))
			}
			return nil
		},
	}
}

func stateMaxRed(turn Turn) (string, error) {
	own, offered := text(fmtp.MaxRed, turn.Own), text(fmtp.MaxRed, turn.Offered)
	if turn.Multicast && offered != "" {
		return offered, nil
	}
	if !turn.Sends {
		return cmp.Or(own, offered), nil
	}
	// A sender always states it, since absent means unlimited.
	return cmp.Or(own, offered, "0"), nil
}
