package mediatype

import (
	"cmp"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/rule"
)

// A Pair is one valid format as an offer and its answer state it. In
// declarative SDP, both are the one declared format.
type Pair struct {
	Offered, Answered Format
	Multicast         bool
}

// OffererSends returns the format with the values in force from the offerer
// to the answerer, defaults included.
func (p Pair) OffererSends() Format { return p.inForce(p.Offered.Params, p.Answered.Params) }

// AnswererSends is OffererSends for the other direction.
func (p Pair) AnswererSends() Format { return p.inForce(p.Answered.Params, p.Offered.Params) }

func (p *Pair) inForce(sender, receiver fmtp.List) Format {
	f := p.Offered
	if t := f.def(); len(t.Params) == 0 && !t.OpenParams {
		f.Params = fmtp.List{}
		return f
	}
	f.Params, _ = f.def().build(receiver, sender, func(param *Param) (string, error) {
		switch {
		case param.InForce != nil:
			return param.InForce(sender, receiver), nil
		case param.Role == Sender:
			return param.valueOrDefault(sender), nil
		case param.Role == Shared:
			agreed, _ := param.Agree(param.valueOrDefault(p.Offered.Params), param.valueOrDefault(p.Answered.Params))
			return agreed, nil
		case param.Role == Receiver && p.Multicast:
			// RFC 3264 §6.2: one view, so a demand binds every sender.
			return cmp.Or(param.value(p.Offered.Params), param.valueOrDefault(p.Answered.Params)), nil
		}
		return param.valueOrDefault(receiver), nil
	})
	return f
}

// Conflict says why the two cannot carry media, as an [*Error]: the answer
// names another format, or a shared parameter has no common value. It returns
// nil if they can.
func (p Pair) Conflict() error {
	offered, answered := p.Offered, p.Answered
	t := offered.def()
	if !offered.Same(answered) {
		return broken(rule.AnswerFormatChanged, t.answerCite(), "%q is answered as %q, which is another format",
			rule.Excerpt(offered.String()), rule.Excerpt(answered.String()))
	}
	for i := range t.Params {
		param := &t.Params[i]
		if param.Role != Shared {
			continue
		}
		a, b := param.valueOrDefault(offered.Params), param.valueOrDefault(answered.Params)
		if _, ok := param.Agree(a, b); !ok {
			return broken(rule.AnswerFormatChanged, t.answerCite(), "%s: %s=%s is answered with %s", t.Name, param.Grammar.Name(), a, b)
		}
	}
	return nil
}

// Faults lists the rules of the media type that the answer breaks, in a pair
// that has no [Pair.Conflict] and so still carries media.
func (p Pair) Faults() []*Error {
	var faults []*Error
	t := p.Offered.def()
	for i := range t.Params {
		if check := t.Params[i].Check; check != nil {
			if fault := check(p); fault != nil {
				faults = append(faults, fault)
			}
		}
	}
	if name := p.echoedUnknown(); name != "" {
		faults = append(faults, broken(rule.AnswerUnknownParameter, t.answerCite(),
			"%s has no parameter %q, yet the answer repeats it", t.Name, rule.Excerpt(name)))
	}
	return faults
}

func (p *Pair) echoedUnknown() string {
	t := p.Offered.def()
	if !t.RemovesUnknown {
		return ""
	}
	budget := 32 // keeps the cost linear in the length of the lists
	for name, value := range p.Answered.Params.All() {
		if t.declares(name) {
			continue
		}
		name = cmp.Or(name, value)
		if _, offered := p.Offered.Params.Get(name); offered {
			return name
		}
		if budget--; budget == 0 {
			break
		}
	}
	return ""
}
