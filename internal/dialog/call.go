package dialog

import (
	"bytes"
	"container/list"
	"hash/maphash"
	"slices"
	"time"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/negotiate"
)

// What one call may hold. Beyond these the oldest is dropped.
const (
	maxLegs         = 64
	maxTransactions = 8 // of a leg
	maxBodies       = 64
	maxReported     = 1024
)

// A call is everything with one Call-ID.
type call struct {
	tracker      *Tracker
	key          string
	id, from, to string

	legs     []*leg
	bodies   []*body
	cseqs    []lastCSeq
	reported map[findingKey]struct{}
	checking [2]*body // what the checker is looking at, to place its findings

	phase  phase
	active time.Duration
	queued *list.Element
}

// A body is the first sighting of a description in a message. Retransmissions
// and copies on other hops share it.
type body struct {
	conformance.Source
	key      bodyKey
	in       string // the message's name
	serial   int    // its place among the input's bodies
	checked  bool
	outcomes []outcome // the exchanges reported with it as the offer
}

// A bodyKey is what a message keeps from hop to hop, and a hash of its SDP.
type bodyKey struct {
	fromTag, toTag, method string
	cseq, rseq             uint32
	status                 int
	hash                   uint64
}

type outcome struct {
	answer *body
	status int
}

// A findingKey is the same for one fault in every repeat of a description.
type findingKey struct {
	rule, message, text, sender string
	hash                        uint64
	line, packet                int
}

// body returns the call's record of a description, and whether it is new.
func (c *call) body(key bodyKey, in string, s conformance.Source) (*body, bool) {
	key.hash = maphash.Bytes(c.tracker.seed, s.SDP)
	for _, b := range c.bodies {
		if b.key == key {
			return b, false
		}
	}
	c.tracker.Descriptions++
	s.SDP, s.CallID = bytes.Clone(s.SDP), c.id
	b := &body{Source: s, key: key, in: in, serial: c.tracker.Descriptions}
	c.bodies = appendBounded(c.bodies, b, maxBodies)
	return b, true
}

// sameSDP reports whether both are absent or both have the same text.
func sameSDP(a, b *body) bool {
	return a == b || a != nil && b != nil && a.key.hash == b.key.hash
}

func (c *call) newSession() *conformance.Call { return c.tracker.checker.NewCall(c.report) }

// report passes a finding on, unless a fork, another hop or a repeat had it.
func (c *call) report(f conformance.Finding) {
	key := findingKey{rule: f.Rule, message: f.Message, text: f.Text, sender: f.Sender, line: f.Line, packet: f.Packet}
	var in *body
	for _, b := range c.checking {
		if b != nil && b.Packet == f.Packet && b.Line <= f.Line && (in == nil || b.Line > in.Line) {
			in = b
		}
	}
	if in != nil {
		key.hash, key.line, key.packet = in.key.hash, f.Line-in.Line, 0
	}
	if _, ok := c.reported[key]; ok {
		return
	}
	if c.reported == nil || len(c.reported) >= maxReported {
		c.reported = map[findingKey]struct{}{}
	}
	c.reported[key] = struct{}{}
	c.tracker.finding(f)
}

// check checks b by itself, unless it has been checked.
func (c *call) check(b *body) {
	if b.checked {
		return
	}
	b.checked, c.checking = true, [2]*body{b}
	if b.key.status == 200 && b.key.method == "OPTIONS" { // RFC 3261 §11.2
		c.newSession().Capabilities(conformance.Callee, b.Source)
	} else {
		c.newSession().Other(conformance.Caller, b.Source)
	}
}

// alone reports a description that is neither an offer nor an answer, as far as the input shows.
func (c *call) alone(b *body) {
	if b == nil || b.checked {
		return
	}
	c.check(b)
	c.tracker.exchange(Exchange{CallID: c.id, From: c.from, To: c.to, Offer: b.Source, OfferIn: b.in, Declarative: true})
}

// conclude reports what became of an offer. That no answer came on one leg is
// no news if another leg had an outcome.
func (c *call) conclude(offer *body, o outcome, agreement *negotiate.Agreement) {
	c.check(offer)
	if slices.Contains(offer.outcomes, o) || o == (outcome{}) && len(offer.outcomes) > 0 {
		return
	}
	offer.outcomes = appendBounded(offer.outcomes, o, maxLegs)
	e := Exchange{CallID: c.id, From: c.from, To: c.to, Offer: offer.Source, OfferIn: offer.in, Status: o.status, Agreement: agreement}
	if o.answer != nil {
		e.Answer, e.AnswerIn = o.answer.Source, o.answer.in
	}
	c.tracker.exchange(e)
}

func (c *call) add(l *leg) *leg {
	if len(c.legs) == maxLegs {
		c.legs[0].end()
	}
	l.call = c
	c.legs = appendBounded(c.legs, l, maxLegs)
	return l
}

// currentPhase is that of the leg that is furthest from its end.
func (c *call) currentPhase() phase {
	p := closed
	for _, l := range c.legs {
		p = max(p, l.phase)
	}
	return p
}

func (c *call) end() {
	for _, l := range c.legs {
		l.end()
	}
	c.legs = nil
}

// appendBounded appends v, and drops the first element to stay within limit.
func appendBounded[T any](s []T, v T, limit int) []T {
	if len(s) >= limit {
		s = slices.Delete(s, 0, 1)
	}
	return append(s, v)
}
