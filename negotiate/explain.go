package negotiate

import (
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// An Agreement is what an offer and its answer mean to somebody who wrote neither.
type Agreement struct {
	// Offerer and Answerer have one stream for each offered section, as that side sees it.
	Offerer, Answerer []Stream
	// OfferDeviations and AnswerDeviations are where each departs from the
	// RFCs. Those of the answer include where it fails to fit the offer.
	OfferDeviations, AnswerDeviations []Deviation
}

// Explain reads an exchange as a session would, with an MTU of
// [policy.DefaultMTU]. codecs may be nil for [payload.Builtin].
//
// If answer is nil, offer is read as declarative SDP: the Offerer is whoever
// published it, and the Answerer whoever joins.
func Explain(offer, answer *Description, codecs *payload.Codecs) (*Agreement, error) {
	p := pairing{codecs: codecs}
	if codecs == nil {
		p.codecs = payload.Builtin()
	}
	if answer == nil {
		p.mode, answer = declared, offer
	}
	var sides [2]*sdptext.Description
	for r, d := range [...]*Description{offer, answer} {
		var err error
		if sides[r], err = d.usable(policy.Limits(unlimited)); err != nil {
			return nil, err
		}
	}
	p.sides = sides
	streams := p.read()
	agreement := &Agreement{Offerer: streams[offerer], Answerer: streams[answerer], OfferDeviations: p.deviationsOf(offerer)}
	if p.mode == exchanged {
		agreement.AnswerDeviations = p.deviationsOf(answerer)
	}
	return agreement, nil
}
