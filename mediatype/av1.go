package mediatype

import (
	"strconv"

	"github.com/sdpneg/sdpneg/fmtp"
)

const av1Answer = "AV1 RTP §7.2.3"

// av1 declares video/AV1. Each parameter is the most that a receiver takes.
func av1() Type {
	return videoType("AV1", "AV1 RTP §7.2", av1Answer,
		av1Ceiling{grammar: fmtp.AV1LevelIdx, absent: 5}.param(),
		// Browsers give each profile a payload type, and expect it back unchanged.
		av1Ceiling{grammar: fmtp.AV1Profile, echoed: true}.param(),
		av1Ceiling{grammar: fmtp.AV1Tier}.param())
}

// An av1Ceiling is answered with our own value. If it is echoed, or the
// stream is a group's, we return the offer's, which must be within ours.
type av1Ceiling struct {
	grammar fmtp.Param[int]
	absent  int
	echoed  bool
}

func (c av1Ceiling) param() Param {
	return Param{Grammar: c.grammar, Role: Receiver, Default: strconv.Itoa(c.absent), State: c.state}
}

func (c av1Ceiling) state(turn Turn) (string, error) {
	if !turn.Answering || !c.echoed && !turn.Multicast {
		return text(c.grammar, turn.Own), nil
	}
	if own, offered := intOr(c.grammar, turn.Own, c.absent), intOr(c.grammar, turn.Offered, c.absent); offered > own {
		return "", cannot(av1Answer, "AV1 %s=%d is offered, and we have %d", c.grammar.Name(), offered, own)
	}
	return text(c.grammar, turn.Offered), nil
}
