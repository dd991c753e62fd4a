package conformance

import (
	"errors"
	"slices"
	"time"

	"github.com/sdpneg/sdpneg/internal/mediacheck"
	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/negotiate"
)

// Party is one end of a call, whichever of them makes the offer.
type Party uint8

// The parties.
const (
	Caller Party = iota
	Callee
)

func (p Party) other() Party { return 1 - p }

// A Call follows one session as it happens. It keeps none of the bytes that it
// is given, and its memory does not grow with the number of exchanges. It is
// not safe for concurrent use. [Checker.NewCall] makes one.
type Call struct {
	checker *Checker
	report  func(Finding)
	media   *mediacheck.Watcher // nil if no packets can come

	file, callID string // of the latest description, for the findings about packets

	parties [2]party
	offerer Party     // of the latest offer
	pending *document // that offer, until it is answered or refused
	unread  bool      // in place of pending, if the offer was unreadable

	settled   *document        // the latest offer that was answered
	histories []rtpmap.History // one for each of its sections
}

// A party is what one end has sent. Its slices are never changed in place, so forks share them.
type party struct {
	previous *document // its latest offer or answer, even if refused; nil if that was unreadable
	agreed   *document // its half of the latest exchange
	reported []uint64  // the fingerprints of its faults
}

// NewCall starts a call, which passes each finding to report as soon as it is made.
func (c *Checker) NewCall(report func(Finding)) *Call {
	if report == nil {
		report = func(Finding) {}
	}
	return &Call{checker: c, report: report, media: mediacheck.New(c.known())}
}

// Offer checks an offer. An earlier one that has no answer yet counts as refused.
func (c *Call) Offer(at time.Time, by Party, s Source) {
	by = min(by, Callee)
	c.Refuse(at)
	if d := c.read(s, laterOffer); d != nil {
		c.offer(at, by, d)
	} else {
		c.offerer, c.unread, c.parties[by].previous = by, true, nil
	}
}

func (c *Call) offer(at time.Time, by Party, d *document) {
	as := laterOffer
	if c.settled == nil {
		as = firstOffer
	}
	found := c.checker.inspect(d, as)
	c.parties[by].checkVersion(&found, d)
	c.checkSectionCount(&found, d)
	c.checkNumbers(&found, by, d, nil)
	c.checkLaterOffer(&found, by, d)
	c.publish(by, d, as, found)
	c.offerer, c.pending, c.parties[by].previous = by, d, d
	if c.media != nil {
		c.media.Offered(at, mediacheck.Side(by), d.parsed)
	}
}

// Answer checks the answer to the pending offer, and returns what they agree.
// That is nil if either is unreadable, or if no offer is pending.
func (c *Call) Answer(at time.Time, s Source) *negotiate.Agreement {
	if c.unread {
		// Something was agreed, so what held before says nothing about what follows.
		c.unread, c.histories = false, nil
		c.media.Agreed(at, mediacheck.Side(c.offerer), nil)
	}
	if d := c.read(s, answering); d != nil {
		return c.answer(at, d)
	}
	if c.pending != nil {
		c.settle(c.pending, nil)
		c.media.Agreed(at, mediacheck.Side(c.offerer), nil)
	}
	c.pending, c.parties[c.offerer.other()].previous = nil, nil
	return nil
}

func (c *Call) answer(at time.Time, d *document) *negotiate.Agreement {
	by, offer := c.offerer.other(), c.pending
	var agreement *negotiate.Agreement
	var found faults
	if offer != nil {
		agreement, _ = negotiate.Explain(offer.parsed, d.parsed, c.checker.known()) // it refuses only what cannot be read
	}
	d.parsed = nil // a large part of what a call in progress would hold
	if agreement != nil {
		found = mismatches(offer, agreement.AnswerDeviations)
		c.checkNumbers(&found, by, d, offer)
		c.checkLaterAnswer(&found, offer, d)
	}
	found = append(found, c.checker.inspect(d, answering)...)
	if offer != nil && !slices.ContainsFunc(offer.Sections, func(s sdptext.Section) bool { return s.Has(sdptext.RTCPMux) }) {
		// RFC 9143 §9.3.1.2: an answer needs a=rtcp-mux only if the offer has it.
		found = slices.DeleteFunc(found, func(f fault) bool { return f.Rule == rule.BundleRTCPMux })
	}
	c.parties[by].checkVersion(&found, d)
	c.publish(by, d, answering, found)
	c.pending, c.parties[by].previous = nil, d
	if agreement != nil {
		c.settle(offer, d)
		if c.media != nil {
			c.media.Agreed(at, mediacheck.Side(c.offerer), agreement)
		}
	}
	return agreement
}

// Refuse withdraws the pending offer, if there is one. It has used up its
// version, but binds no payload types. If it was the first, there is no session
// yet, and the next offer starts afresh (RFC 3264 §4).
func (c *Call) Refuse(at time.Time) {
	c.unread = false
	if c.pending == nil {
		return
	}
	if c.pending = nil; c.settled == nil {
		c.parties[c.offerer].previous = nil
	}
	c.media.Refused(at)
}

// Other checks a description that is neither an offer nor an answer, such as
// a declaration or a repeat. It does not change the session.
func (c *Call) Other(by Party, s Source) {
	if d := c.read(s, aside); d != nil {
		c.publish(min(by, Callee), d, aside, c.checker.inspect(d, aside))
	}
}

// Capabilities checks what a party says that it supports, as in a 200 to
// OPTIONS (RFC 3264 §9). It does not change the session.
func (c *Call) Capabilities(by Party, s Source) {
	if d := c.read(s, aside); d != nil {
		found := c.checker.inspect(d, aside)
		checkCapabilities(&found, d)
		c.publish(min(by, Callee), d, aside, found)
	}
}

// Fork returns a call with the same past and a future of its own, for an offer
// that several parties answer. Both report to the same function.
func (c *Call) Fork() *Call {
	fork := *c
	fork.media = c.media.Fork()
	return &fork
}

// read reports a description that cannot be read, and returns nil for it.
func (c *Call) read(s Source, as role) *document {
	c.file, c.callID = s.File, s.CallID
	d, err := c.checker.read(s)
	if err == nil {
		return d
	}
	f := rule.Unreadable.At(0, "%v", err)
	if refusal := new(negotiate.Error); errors.As(err, &refusal) {
		f.Line, f.Message = refusal.Line, refusal.Detail
	}
	if errors.Is(err, negotiate.ErrTooLarge) {
		f.Rule, f.Cite = rule.TooLarge, rule.TooLarge.Cite
	}
	if !c.checker.disabled[f.Rule] {
		c.report(c.checker.finding(f, &s, as))
	}
	return nil
}
