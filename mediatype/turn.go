package mediatype

import (
	"strings"

	"github.com/sdpneg/sdpneg/fmtp"
)

// A Side is this end of one stream, as it writes an offer or an answer.
type Side struct {
	// Sends and Receives give the direction. For an inactive stream they are
	// those that it stands in for (RFC 3264 §6.1), and Idle is set.
	Sends, Receives, Idle bool
	Multicast             bool
	SSRC                  uint32 // with which this side will send
}

// A Turn is what a [Param.State] function decides from.
type Turn struct {
	Side
	Answering bool
	Own       fmtp.List // from the policy
	Offered   fmtp.List // from the peer, when Answering
}

// Offer returns a local format as an offer states it.
func (f Format) Offer(side Side) (Format, error) {
	return f.state(Turn{Side: side, Own: f.Params})
}

// Answer returns a local format as it answers an offered one, which must be
// valid and [Format.Same]. Nothing unknown is echoed. The error, an [*Error],
// says why the two cannot be agreed.
func (f Format) Answer(offered Format, side Side) (Format, error) {
	return f.state(Turn{Side: side, Answering: true, Own: f.Params, Offered: offered.Params})
}

func (f Format) state(turn Turn) (Format, error) {
	t := f.def()
	if len(t.Params) == 0 {
		return f, nil
	}
	var err error
	f.Params, err = t.build(turn.Own, turn.Offered, func(p *Param) (string, error) { return p.state(t, &turn) })
	return f, err
}

func (p *Param) state(t *Type, turn *Turn) (string, error) {
	if p.State != nil {
		return p.State(*turn)
	}
	own := p.value(turn.Own)
	if !turn.Answering {
		return own, nil
	}
	switch p.Role {
	case Identity, Reference:
		// RFC 3264 §6.1: a configuration comes back as it was offered.
		return p.value(turn.Offered), nil
	case Shared:
		offered := p.valueOrDefault(turn.Offered)
		agreed, ok := p.Agree(offered, p.valueOrDefault(turn.Own))
		if !ok || turn.Multicast && offered != "" && agreed != offered {
			return "", cannot(t.answerCite(), "%s=%s is offered, and we have %s", p.Grammar.Name(), offered, p.valueOrDefault(turn.Own))
		}
		if agreed == p.Default && own == "" && p.value(turn.Offered) == "" {
			return "", nil
		}
		return agreed, nil
	default:
		return own, nil
	}
}

// build lists the declared parameters with the values that valueOf gives, and
// then the undeclared ones of open, if the type passes those on. The result is
// mostly open or other over again, and is then not made anew.
func (t *Type) build(open, other fmtp.List, valueOf func(*Param) (string, error)) (fmtp.List, error) {
	var space [128]byte
	b := space[:0]
	for i := range t.Params {
		value, err := valueOf(&t.Params[i])
		if err != nil {
			return fmtp.List{}, err
		}
		if value == "" {
			continue
		}
		if strings.Contains(value, ";") {
			return fmtp.List{}, cannot(t.Cite, "%s: %q is not one value", t.Name, value)
		}
		b = appendParam(b, t.Params[i].Grammar.Key(), value)
	}
	if t.OpenParams && string(b) != open.String() {
		for name, value := range open.All() {
			if !t.declares(name) {
				b = appendParam(b, name, value)
			}
		}
	}
	for _, same := range [...]fmtp.List{open, other} {
		if string(b) == same.String() {
			return same, nil
		}
	}
	return fmtp.Parse(string(b))
}

func appendParam(b []byte, name, value string) []byte {
	if len(b) > 0 {
		b = append(b, ';')
	}
	if name != "" {
		b = append(append(b, name...), '=')
	}
	return append(b, value...)
}

// Affinity scores how far a local format and an offered one agree in their
// declared parameters. Of several local formats that could answer, the highest
// should: symmetric use is the likeliest to work (RFC 5404 §7.2.1).
func (f Format) Affinity(offered Format) int {
	score := 0
	params := f.def().Params
	for i := range params {
		switch p := &params[i]; {
		case p.valueOrDefault(f.Params) != p.valueOrDefault(offered.Params):
		case p.Role == Sender:
			score++
		default:
			score += len(params) // what binds the other side outweighs all that does not
		}
	}
	return score
}
