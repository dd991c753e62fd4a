package mediatype

import (
	"strconv"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/rule"
)

const (
	h265Answer       = "RFC 7798 §7.2.2"
	h265DefaultLevel = 93 // level 3.1
)

// h265 declares video/H265. The parameters that it leaves open describe a receiver.
func h265() Type {
	return videoType("H265", "RFC 7798 §7.1", h265Answer,
		Param{
			Grammar: fmtp.H265LevelID, Role: Receiver, Default: strconv.Itoa(h265DefaultLevel),
			State: stateH265Level, InForce: h265LevelInForce, Check: checkH265Level,
		},
		Param{Grammar: fmtp.H265ProfileSpace, Role: Identity, Default: "0"},
		Param{Grammar: fmtp.H265ProfileID, Role: Identity, Default: "1"},
		Param{Grammar: fmtp.H265TierFlag, Role: Identity, Default: "0"},
		Param{Grammar: fmtp.H265TxMode, Role: Identity, Default: "SRST", State: stateH265TxMode},
		h265Flags{fmtp.H265InteropConstraints, h265UsualConstraints}.param(),
		h265Flags{fmtp.H265ProfileCompatibility, h265OwnProfileOnly}.param(),
		Param{Grammar: fmtp.H265MaxRecvLevelID, Role: Receiver, State: stateH265MaxRecvLevel, InForce: foldedIntoLevel},
		capability(opaque("max-lsr")), // may exceed 32 bits
		capability(count("max-lps")), capability(count("max-cpb")), capability(count("max-dpb")), capability(fmtp.MaxBR),
		capability(count("max-tr")), capability(count("max-tc")), capability(count("max-fps")),
		Param{Grammar: fmtp.H265SpropMaxDONDiff, Role: Sender, Default: "0", State: stateH265DONDiff},
		h265Sets(fmtp.H265SpropVPS), h265Sets(fmtp.H265SpropSPS), h265Sets(fmtp.H265SpropPPS),
		Param{Grammar: opaque("sprop-sei"), Role: Sender},
		Param{Grammar: fmtp.Int("sprop-sub-layer-id", 0, 6), Role: Sender},
		Param{Grammar: fmtp.Int("sprop-segmentation-id", 0, 3), Role: Sender},
		Param{Grammar: opaque("sprop-spatial-segmentation-idc"), Role: Sender},
		Param{Grammar: count("sprop-depack-buf-nalus"), Role: Sender},
		Param{Grammar: opaque("sprop-depack-buf-bytes"), Role: Sender}, // may exceed 31 bits
	)
}

func stateH265TxMode(turn Turn) (string, error) {
	mode := configured(fmtp.H265TxMode, turn)
	if mode != "" && mode != "SRST" {
		return "", cannot(h265Answer, "tx-mode=%s: H265 over several RTP streams is not supported", mode)
	}
	return mode, nil
}

func stateH265DONDiff(turn Turn) (string, error) {
	diff := intOr(fmtp.H265SpropMaxDONDiff, turn.Own, 0)
	if turn.Receives {
		diff = max(diff, intOr(fmtp.H265SpropMaxDONDiff, turn.Offered, 0))
	}
	if diff > 0 {
		return "", cannot(h265Answer, "sprop-max-don-diff=%d: H265 with decoding order numbers is not supported", diff)
	}
	return "", nil
}

func h265Level(l fmtp.List) int { return intOr(fmtp.H265LevelID, l, h265DefaultLevel) }

func h265Highest(l fmtp.List) int { return max(h265Level(l), intOr(fmtp.H265MaxRecvLevelID, l, 0)) }

// h265LevelToUse is the lower default level, unless the receiver says that it takes more.
func h265LevelToUse(sender, receiver fmtp.List) int {
	level := h265Level(receiver)
	if highest := h265Highest(receiver); highest > level {
		return highest
	}
	return min(level, h265Level(sender))
}

func stateH265Level(turn Turn) (string, error) {
	own, offered := h265Level(turn.Own), h265Level(turn.Offered)
	switch {
	case !turn.Answering:
		return text(fmtp.H265LevelID, turn.Own), nil
	case own >= offered:
		return text(fmtp.H265LevelID, turn.Offered), nil
	case turn.Multicast:
		return "", cannot(h265Answer, "the group has level-id=%d, and we have %d", offered, own)
	case own == h265DefaultLevel:
		return strconv.Itoa(h265DefaultLevel), nil
	}
	return text(fmtp.H265LevelID, turn.Own), nil
}

// stateH265MaxRecvLevel keeps an answer's highest level within the offer's.
func stateH265MaxRecvLevel(turn Turn) (string, error) {
	lower := turn.Own
	if turn.Answering && h265Highest(turn.Offered) < h265Highest(turn.Own) {
		lower = turn.Offered
	}
	highest := h265Highest(lower)
	switch {
	case !turn.Receives || turn.Multicast || highest <= h265Level(turn.Own):
		return "", nil
	case highest > h265Level(lower):
		return text(fmtp.H265MaxRecvLevelID, lower), nil
	}
	return strconv.Itoa(highest), nil
}

func h265LevelInForce(sender, receiver fmtp.List) string {
	return strconv.Itoa(h265LevelToUse(sender, receiver))
}

func checkH265Level(p Pair) *Error {
	offered, answered := h265Level(p.Offered.Params), h265Level(p.Answered.Params)
	switch {
	case p.Multicast && answered != offered:
		return broken(rule.MulticastLevel, h265Answer, "the group has level-id=%d, and the answer has %d", offered, answered)
	case answered > h265Highest(p.Offered.Params):
		return broken(rule.AnswerLevelRaised, h265Answer, "H265 level-id=%d is answered with %d", offered, answered)
	}
	return nil
}

// h265Sets declares parameter sets, which hold only at their sender's default level.
func h265Sets(g fmtp.Grammar) Param {
	return Param{
		Grammar: g, Role: Sender,
		State: func(turn Turn) (string, error) {
			sets := text(g, turn.Own)
			if sets == "" || !turn.Sends || turn.Answering && h265Level(turn.Offered) < h265Level(turn.Own) {
				return "", nil
			}
			return sets, nil
		},
		InForce: func(sender, receiver fmtp.List) string {
			sets := text(g, sender)
			if sets == "" || h265LevelToUse(sender, receiver) != h265Level(sender) {
				return ""
			}
			return sets
		},
	}
}

// h265Flags has the rules of a set of flags that refines the profile. Few peers
// read them, so they do not identify the format: a policy without them takes any.
type h265Flags struct {
	grammar  fmtp.Param[uint64]
	inferred func(fmtp.List) uint64
}

// h265UsualConstraints is progressive, not packed and frames only (§7.1).
func h265UsualConstraints(fmtp.List) uint64 { return 0xB0 << 40 }

// h265OwnProfileOnly sets the flag of profile-id; flag 0 is the highest bit.
func h265OwnProfileOnly(l fmtp.List) uint64 { return 1 << (31 - intOr(fmtp.H265ProfileID, l, 1)) }

func (f h265Flags) param() Param {
	return Param{Grammar: f.grammar, Role: Receiver, State: f.state, Check: f.check}
}

func (f h265Flags) value(l fmtp.List) uint64 {
	if flags, present := get(f.grammar, l); present {
		return flags
	}
	return f.inferred(l)
}

func (f h265Flags) state(turn Turn) (string, error) {
	if own, present := get(f.grammar, turn.Own); present && turn.Answering && own != f.value(turn.Offered) {
		return "", cannot(h265Answer, "%s=%s is offered, and we have %s",
			f.grammar.Name(), f.grammar.Format(f.value(turn.Offered)), f.grammar.Format(own))
	}
	return configured(f.grammar, turn), nil
}

func (f h265Flags) check(p Pair) *Error {
	offered, answered := f.value(p.Offered.Params), f.value(p.Answered.Params)
	if offered == answered {
		return nil
	}
	if _, chosen := p.Answered.Params.Get("recv-sub-layer-id"); chosen {
		return nil // a sub-layer has the flags that sprop-vps gives it
	}
	return broken(rule.H265Configuration, h265Answer, "%s=%s is answered with %s",
		f.grammar.Name(), f.grammar.Format(offered), f.grammar.Format(answered))
}
