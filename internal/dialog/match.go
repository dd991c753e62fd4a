package dialog

import (
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/conformance"
)

// party says which party of l sent the request that m is or responds to.
func (l *leg) party(m *message) (conformance.Party, bool) {
	switch {
	case l.isTrunk || l.transactions == nil:
	case l.tags == [2]string{m.FromTag, m.ToTag}:
		return conformance.Caller, true
	case l.tags == [2]string{m.ToTag, m.FromTag}:
		return conformance.Callee, true
	}
	return 0, false
}

// find returns the latest transaction that a party began with a method and a CSeq.
func (l *leg) find(by conformance.Party, method string, cseq uint32) *transaction {
	for _, x := range slices.Backward(l.transactions) {
		if x.by == by && x.cseq == cseq && x.method == method {
			return x
		}
	}
	return nil
}

// transaction returns the one that m repeats or responds to (RFC 3261 §17.1.3,
// §17.2.3). A device that rewrites SDP and adds no Via gives two hops one
// branch: only the addresses tell those apart.
func (c *call) transaction(m *message) (*leg, *transaction) {
	var (
		found   *leg
		match   *transaction
		matches int
	)
	for _, l := range c.legs {
		by, ok := l.party(m)
		if l.isTrunk {
			by, ok = conformance.Caller, l.tags[conformance.Caller] == m.FromTag
		}
		x := l.find(by, m.CSeqMethod, m.CSeq)
		if !ok || x == nil || x.branch != m.Branch || l.trunk != nil && x.isInitial(l) {
			continue
		}
		if m.Status == 0 && sameSDP(x.request, m.sdp) || m.Status != 0 && m.at.To != "" && l.ends[by] == m.at.To && l.ends[other(by)] == m.at.From {
			return l, x
		}
		found, match = l, x
		matches++
	}
	if m.Status == 0 || matches != 1 {
		return nil, nil
	}
	return found, match
}

// isInitial reports whether x is the INVITE that the fork l came of.
func (x *transaction) isInitial(l *leg) bool {
	return x.by == conformance.Caller && x.method == "INVITE" && x.cseq == l.trunk.transactions[0].cseq
}

// legFor returns the leg on whose hop a new request in a dialog travels, and its
// sender. A leg takes each request once, so a copy goes to another. Where
// nothing else decides, copies are taken to pass the hops in order.
func (c *call) legFor(m *message) (*leg, conformance.Party) {
	var (
		best   *leg
		sender conformance.Party
		most   int
	)
	for _, l := range c.legs {
		by, ok := l.party(m)
		if !ok || l.find(by, m.Method, m.CSeq) != nil {
			continue
		}
		if fit := l.fit(m, by); fit > most || fit > 0 && fit == most && by == conformance.Callee && l.vias[conformance.Caller] > best.vias[conformance.Caller] {
			best, sender, most = l, by, fit
		}
	}
	if best == nil {
		best, sender = c.add(&leg{phase: closing, tags: [2]string{m.FromTag, m.ToTag}, session: c.newSession()}), conformance.Caller
		best.ends = [2]string{m.at.From, m.at.To}
	}
	best.vias[sender] = m.Vias
	return best, sender
}

// fit grades how likely it is that m travels on the hop of l; 0 is not at all.
// One end may differ, as when a proxy drops out of the route.
func (l *leg) fit(m *message, by conformance.Party) int {
	sameVias := 0
	if l.vias[by] == m.Vias {
		sameVias = 1
	}
	if m.at.From == "" || l.ends[by] == "" {
		if l.vias[by] == 0 {
			return 1
		}
		return 2 * sameVias
	}
	if likeness := alike(l.ends[by], m.at.From) + alike(l.ends[other(by)], m.at.To); likeness > 0 {
		return 2*likeness + sameVias
	}
	return 0
}

// alike is 2 for one address and 1 for one host, since a new connection has a new port.
func alike(a, b string) int {
	switch {
	case a == b:
		return 2
	case host(a) == host(b):
		return 1
	}
	return 0
}

func host(address string) string {
	if colon := strings.LastIndexByte(address, ':'); colon >= 0 {
		return address[:colon]
	}
	return address
}

// A lastCSeq is the highest CSeq of one party's requests in a dialog, on any hop.
type lastCSeq struct {
	fromTag, toTag string
	cseq           uint32
}

// skipsCSeq reports whether a request before m is missing: within a dialog each
// party counts up by one (RFC 3261 §12.2.1.1).
func (c *call) skipsCSeq(m *message) bool {
	for i := range c.cseqs {
		if last := &c.cseqs[i]; last.fromTag == m.FromTag && last.toTag == m.ToTag {
			skips := m.CSeq > last.cseq && m.CSeq-last.cseq > 1
			last.cseq = max(last.cseq, m.CSeq)
			return skips
		}
	}
	c.cseqs = appendBounded(c.cseqs, lastCSeq{m.FromTag, m.ToTag, m.CSeq}, maxLegs)
	return false
}

// eachLeg visits the dialog of m on every hop.
func (c *call) eachLeg(m *message, visit func(*leg)) {
	for _, l := range c.legs {
		if _, ok := l.party(m); ok {
			visit(l)
		}
	}
}
