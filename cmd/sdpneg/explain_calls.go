package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/conformance/scan"
	"github.com/sdpneg/sdpneg/negotiate"
)

// explainedCalls is what explain shows for a capture, a log or a message.
type explainedCalls struct {
	explanation                  // of the first exchange that has one
	Calls       []*explainedCall `json:"calls"`
}

type explainedCall struct {
	CallID    string              `json:"call_id"`
	From      string              `json:"from"`
	To        string              `json:"to"`
	Exchanges []explainedExchange `json:"exchanges"`
}

// An outcome is how an exchange ended.
type outcome string

const (
	answered   outcome = "answered"
	refused    outcome = "refused"
	unanswered outcome = "unanswered"
	declared   outcome = "declarative"
	unreadable outcome = "unreadable"
)

type explainedExchange struct {
	Outcome outcome  `json:"outcome"`
	Status  int      `json:"status,omitempty"` // of a refusal
	Offer   carrier  `json:"offer"`
	Answer  *carrier `json:"answer,omitempty"`
	explanation
}

// A carrier says how a description travelled.
type carrier struct {
	In     string `json:"in,omitempty"`
	Sender string `json:"sender,omitempty"`
	Line   int    `json:"line"`
	Packet int    `json:"packet,omitempty"`
}

func carrierOf(s conformance.Source, in string) carrier {
	return carrier{in, s.Sender, max(s.Line, 1), s.Packet}
}

// explainCalls returns what could be read, even with an error, and nil if that is nothing.
func explainCalls(in *input, status *progress) (*explainedCalls, error) {
	all := &explainedCalls{explanation: emptyExplanation()}
	byID := map[string]*explainedCall{}
	_, err := scan.Read(nil, in.name, in, scan.Handler{
		Exchange: func(e scan.Exchange) {
			call := byID[e.CallID]
			if call == nil {
				call = &explainedCall{CallID: e.CallID, From: e.From, To: e.To}
				byID[e.CallID], all.Calls = call, append(all.Calls, call)
			}
			call.Exchanges = append(call.Exchanges, explainExchange(e))
		},
		Progress: func(s scan.Summary) { status.show(in, s) },
	})
	status.clear()
	if len(all.Calls) == 0 {
		return nil, cmp.Or(err, errors.New("it holds SDP, but no offer"))
	}
	all.sort()
	all.explanation = all.first()
	return all, err
}

// sort puts things in the order of their offers. They were found in that of their outcomes.
func (all *explainedCalls) sort() {
	byOffer := func(a, b explainedExchange) int {
		return cmp.Or(cmp.Compare(a.Offer.Packet, b.Offer.Packet), cmp.Compare(a.Offer.Line, b.Offer.Line))
	}
	for _, call := range all.Calls {
		slices.SortStableFunc(call.Exchanges, byOffer)
	}
	slices.SortStableFunc(all.Calls, func(a, b *explainedCall) int { return byOffer(a.Exchanges[0], b.Exchanges[0]) })
}

// first passes over refusals, as many calls start with a challenge for credentials.
func (all *explainedCalls) first() explanation {
	for _, call := range all.Calls {
		for _, e := range call.Exchanges {
			if e.Outcome != refused && e.Outcome != unreadable {
				return e.explanation
			}
		}
	}
	return emptyExplanation()
}

func explainExchange(e scan.Exchange) explainedExchange {
	x := explainedExchange{Outcome: unanswered, Status: e.Status, Offer: carrierOf(e.Offer, e.OfferIn), explanation: emptyExplanation()}
	agreement := e.Agreement
	switch {
	case e.Answer.SDP != nil:
		answer := carrierOf(e.Answer, e.AnswerIn)
		x.Outcome, x.Answer = answered, &answer
	case e.Status != 0:
		x.Outcome = refused
		return x
	case e.Declarative:
		x.Outcome = declared
	}
	if agreement == nil && x.Answer == nil {
		agreement = readAlone(e.Offer.SDP)
	}
	if agreement == nil {
		x.Outcome = unreadable
		return x
	}
	x.explanation = explanationOf(agreement, x.Answer == nil)
	return x
}

// readAlone reads SDP as declarative, and returns nil if it cannot.
func readAlone(text []byte) *negotiate.Agreement {
	description, err := negotiate.Parse(text)
	if err != nil {
		return nil
	}
	agreement, _ := negotiate.Explain(description, nil, nil)
	return agreement
}

func (all *explainedCalls) writeTable(out io.Writer) error {
	if only := all.Calls[0]; len(all.Calls) == 1 && only.CallID == "" && len(only.Exchanges) == 1 && only.Exchanges[0].Outcome == declared {
		return all.explanation.writeTable(out) // one description, in no call
	}
	w := bufio.NewWriter(out)
	for i, call := range all.Calls {
		if i > 0 {
			note(w, "")
		}
		if call.CallID == "" {
			note(w, "outside any call")
		} else {
			note(w, "%s", joinKnown(" ", "call "+call.CallID, prefixed("from ", call.From), prefixed("to ", call.To)))
		}
		for n, e := range call.Exchanges {
			note(w, "")
			e.write(w, n+1)
		}
	}
	return w.Flush()
}

func (e *explainedExchange) write(w *bufio.Writer, number int) {
	title, first := string(e.Outcome), "offer"
	switch e.Outcome {
	case refused:
		title = fmt.Sprintf("refused with %d", e.Status)
	case unanswered:
		title = "no answer was seen, so the offer is read alone"
	case declared:
		first = "description"
	case unreadable:
		title = "its SDP cannot be read; sdpneg check says why"
	}
	note(w, "exchange %d: %s", number, title)
	var carriers table
	carriers.row(first+":", e.Offer.String())
	if e.Answer != nil {
		carriers.row("answer:", e.Answer.String())
	}
	carriers.write(w, "  ")
	if e.Outcome != refused && e.Outcome != unreadable {
		e.writeStreams(w, "  ")
	}
}

func (c carrier) String() string {
	message := joinKnown(" ", c.In, prefixed("from ", c.Sender))
	return joinKnown(", ", message, position(conformance.Source{Line: c.Line, Packet: c.Packet}))
}
