package mediatype

import (
	"cmp"
	"slices"
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/rule"
)

const amrAnswer = "RFC 4867 §8.3.1"

// amr declares audio/AMR.
func amr() Type {
	return amrType("AMR", "RFC 4867 §8.1", 8000, amrModes{fmtp.AMRModeSet, "0,1,2,3,4,5,6,7"},
		[]int{4750, 5150, 5900, 6700, 7400, 7950, 10200, 12200})
}

// amrWB declares audio/AMR-WB.
func amrWB() Type {
	return amrType("AMR-WB", "RFC 4867 §8.2", 16000, amrModes{fmtp.AMRWBModeSet, "0,1,2,3,4,5,6,7,8"},
		[]int{6600, 8850, 12650, 14250, 15850, 18250, 19850, 23050, 23850})
}

// amrType declares either codec. A mode is an index into rates.
func amrType(name, cite string, clock uint32, modes amrModes, rates []int) Type {
	return Type{
		Name: name, Kinds: []Kind{Audio}, Cite: cite, AnswerCite: amrAnswer,
		ClockRates: []uint32{clock}, MaxChannels: 6, FrameTime: 20 * time.Millisecond,
		Bitrates: rates,
		ConstantBitrate: func(f Format) int {
			if set, _ := get(modes.grammar, f.Params); len(set) == 1 {
				return rates[set[0]]
			}
			return 0
		},
		AllowsBitrate: func(f Format, rate int) bool {
			set, restricted := get(modes.grammar, f.Params)
			return !restricted || slices.Contains(set, slices.Index(rates, rate))
		},
		PayloadHeader:  2,
		RemovesUnknown: true,
		Params: []Param{
			{Grammar: fmtp.AMROctetAlign, Role: Identity, Default: "0"},
			amrUnsupported(fmtp.AMRCRC, "0", "frame CRCs are"),
			amrUnsupported(fmtp.AMRRobustSorting, "0", "robust sorting is"),
			amrUnsupported(fmtp.Interleaving, "", "interleaving is"),
			{Grammar: modes.grammar, Role: Shared, Default: modes.all, Agree: modes.agree, State: modes.state, Check: modes.check},
			{Grammar: fmtp.AMRModeChangePeriod, Role: Receiver, Default: "1", State: stateAMRPeriod, Check: checkAMRPeriod},
			{Grammar: fmtp.AMRModeChangeCapability, Role: Sender, Default: "1", State: stateAMRCapability, InForce: amrCapabilityInForce},
			{Grammar: fmtp.AMRModeChangeNeighbor, Role: Receiver, Default: "0"},
			maxRed(amrAnswer),
		},
	}
}

// amrUnsupported declares an optional payload layout (§4.5) that we neither offer nor accept.
func amrUnsupported(g fmtp.Grammar, off, feature string) Param {
	return Param{Grammar: g, Role: Identity, Default: off, State: func(turn Turn) (string, error) {
		own, offered := text(g, turn.Own), text(g, turn.Offered)
		for _, value := range [...]string{offered, own} {
			if value != "" && value != off {
				return "", cannot(amrAnswer, "%s=%s: %s not supported for AMR and AMR-WB", g.Name(), value, feature)
			}
		}
		if turn.Answering {
			return offered, nil
		}
		return own, nil
	}}
}

// amrModes has the rules of mode-set for one codec.
type amrModes struct {
	grammar fmtp.Param[[]int]
	all     string
}

// agree keeps the modes that both sides have, so that even a faulty answer carries media.
func (m amrModes) agree(offered, answered string) (string, bool) {
	common, _ := m.grammar.Parse(offered)
	other, _ := m.grammar.Parse(answered)
	common = slices.DeleteFunc(common, func(mode int) bool { return !slices.Contains(other, mode) })
	return m.grammar.Format(common), len(common) > 0
}

// state returns an offered set whole. We choose one only where a unicast offer has none.
func (m amrModes) state(turn Turn) (string, error) {
	own, offered := text(m.grammar, turn.Own), text(m.grammar, turn.Offered)
	if !turn.Answering || offered == "" && !turn.Multicast {
		return own, nil
	}
	needed := cmp.Or(offered, m.all)
	if common, _ := m.agree(needed, cmp.Or(own, m.all)); common != needed {
		return "", cannot(amrAnswer, "the offer needs modes %s, and we have mode-set=%s", needed, own)
	}
	return offered, nil
}

func (m amrModes) check(p Pair) *Error {
	offered, answered := text(m.grammar, p.Offered.Params), text(m.grammar, p.Answered.Params)
	switch {
	case offered != "" && answered != offered:
		return broken(rule.AMRModeSet, amrAnswer, "mode-set=%s is answered with %s", offered, cmp.Or(answered, "none"))
	case offered == "" && p.Multicast && answered != "" && answered != m.all:
		return broken(rule.AMRModeSet, amrAnswer, "the group has every mode, and the answer has mode-set=%s", answered)
	}
	return nil
}

func amrNeedsPeriod(l fmtp.List) bool { return text(fmtp.AMRModeChangePeriod, l) == "2" }

// amrKeepsPeriod reports whether a peer can send with a period of 2. To ask for one says so too.
func amrKeepsPeriod(l fmtp.List) bool {
	return text(fmtp.AMRModeChangeCapability, l) == "2" || amrNeedsPeriod(l)
}

func stateAMRPeriod(turn Turn) (string, error) {
	switch {
	case !turn.Answering || !amrNeedsPeriod(turn.Own) || amrKeepsPeriod(turn.Offered):
		return text(fmtp.AMRModeChangePeriod, turn.Own), nil
	case turn.Receives:
		return "", cannot(amrAnswer, "we need mode-change-period=2, and the offer lacks mode-change-capability=2")
	}
	return "", nil
}

func checkAMRPeriod(p Pair) *Error {
	if amrNeedsPeriod(p.Answered.Params) && !amrKeepsPeriod(p.Offered.Params) {
		return broken(rule.AMRModeChangePeriod, amrAnswer, "mode-change-period=2 answers an offer that lacks mode-change-capability=2")
	}
	return nil
}

// stateAMRCapability says 2 unless the policy does not, since the packetizer keeps the period.
func stateAMRCapability(turn Turn) (string, error) {
	own := cmp.Or(text(fmtp.AMRModeChangeCapability, turn.Own), "2")
	if own == "1" && turn.Sends && amrNeedsPeriod(turn.Offered) {
		return "", cannot(amrAnswer, "the offer needs mode-change-period=2, and we have mode-change-capability=1")
	}
	return own, nil
}

func amrCapabilityInForce(sender, _ fmtp.List) string {
	if amrKeepsPeriod(sender) {
		return "2"
	}
	return "1"
}
