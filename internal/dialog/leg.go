package dialog

import (
	"net/netip"
	"slices"
	"time"

	"github.com/sdpneg/sdpneg/conformance"
)

// A leg is one dialog as it looks on one hop. Its arrays are indexed by party.
type leg struct {
	call  *call
	phase phase
	tags  [2]string
	ends  [2]string // the hop's addresses
	vias  [2]int    // how many Vias each party's requests have here

	// A trunk is an initial INVITE. Each To tag that responds is a fork of it.
	isTrunk bool
	trunk   *leg
	forked  bool // a trunk whose session is only a pattern for further forks

	session      *conformance.Call
	transactions []*transaction
	open         *transaction // whose offer the session is waiting on

	addresses []netip.AddrPort
	newest    int // the serial of the latest body that the session was given
}

// A transaction is a request, and the offer and answer that it led to.
type transaction struct {
	by             conformance.Party
	method, branch string
	cseq           uint32
	request        *body // the SDP in the request
	blind          bool  // what the request held is unknown

	offer, answer *body
	offerer       conformance.Party
	settled       bool              // the offer was answered, refused or given up
	before        *conformance.Call // the session before an answer that may yet be replaced or undone
	reliable      bool              // the answer is no mere preview
	rseq          uint32            // of the reliable provisional response with the offer or answer
	final         bool
}

func (x *transaction) pending() bool { return x.offer != nil && !x.settled }

func other(p conformance.Party) conformance.Party {
	if p == conformance.Caller {
		return conformance.Callee
	}
	return conformance.Caller
}

func (l *leg) begin(x *transaction) *transaction {
	if len(l.transactions) == maxTransactions {
		l.giveUp(l.transactions[0])
	}
	l.transactions = appendBounded(l.transactions, x, maxTransactions)
	return x
}

// offer starts an exchange. An offer that meets one from the other party
// (RFC 6337 §4) waits until its outcome is known.
func (l *leg) offer(at time.Time, x *transaction, by conformance.Party, b *body) {
	if l.open != nil && l.open.offerer == by {
		l.lose() // the outcome of its last offer is missing
	}
	x.offer, x.offerer = b, by
	if l.open == nil {
		l.present(at, x)
	}
}

// present makes the offer of x the one that the session is waiting on.
func (l *leg) present(at time.Time, x *transaction) {
	if l.open == x {
		return
	}
	if l.open != nil {
		l.session.Refuse(at)
	}
	l.open, x.offer.checked, l.call.checking = x, true, [2]*body{x.offer}
	l.session.Offer(at, x.offerer, x.offer.Source)
	l.reroute(x.offer)
}

// answer completes the exchange of x. If it is provisional, it can be replaced or undone.
func (l *leg) answer(at time.Time, x *transaction, b *body, provisional bool) {
	if slices.ContainsFunc(l.transactions, func(rival *transaction) bool { return rival != x && rival.pending() }) {
		l.restart() // the order in which the answerer wrote its descriptions is unknown
	}
	l.present(at, x)
	if provisional {
		x.before = l.session.Fork()
	}
	x.answer, x.settled, l.open = b, true, nil
	b.checked, l.call.checking = true, [2]*body{x.offer, b}
	agreement := l.session.Answer(at, b.Source)
	l.reroute(b)
	l.call.conclude(x.offer, outcome{answer: b}, agreement)
}

// reopen takes back the provisional answer of x. Media that follows that answer
// stays with it, on a leg that takes no messages.
func (l *leg) reopen(x *transaction) {
	retired := &leg{call: l.call, session: l.session}
	l.session, l.open = x.before, x
	x.before, x.answer, x.settled = nil, nil, false
	if len(l.call.legs) < maxLegs {
		retired.phase = closing
		l.call.add(retired).reroute(x.offer)
	} else {
		retired.end()
	}
}

func (l *leg) refuse(at time.Time, x *transaction, status int) {
	rival := l.open
	l.present(at, x)
	l.session.Refuse(at)
	x.settled, l.open = true, nil
	l.reroute(x.offer)
	l.call.conclude(x.offer, outcome{status: status}, nil)
	if rival != nil && rival != x {
		l.present(at, rival)
	}
}

func (l *leg) giveUp(x *transaction) {
	if x.pending() {
		x.settled = true
		l.call.conclude(x.offer, outcome{}, nil)
	}
}

// lose is for when the input lacks part of an exchange. What was agreed is then
// unknown, so nothing that follows is judged by what came before.
func (l *leg) lose() {
	if l.open != nil {
		l.giveUp(l.open)
	}
	l.restart()
}

func (l *leg) restart() {
	l.endSession()
	l.session, l.open = l.call.newSession(), nil
	for _, x := range l.transactions {
		x.before = nil
	}
}

func (l *leg) endSession() {
	l.call.tracker.routes.remove(l)
	if !l.forked {
		l.call.checking = [2]*body{}
		l.session.End()
	}
}

func (l *leg) end() {
	for _, x := range l.transactions {
		l.giveUp(x)
	}
	l.endSession()
}

// fork returns the dialog that a To tag makes of the trunk l. The first takes
// over the session, with the early media that it has seen.
func (l *leg) fork(tag string) *leg {
	for _, f := range l.call.legs {
		if f.trunk == l && f.tags[conformance.Callee] == tag {
			return f
		}
	}
	invite := *l.transactions[0]
	f := &leg{
		phase: max(l.phase, closing), tags: l.tags, ends: l.ends, vias: l.vias, trunk: l,
		session: l.session.Fork(), transactions: []*transaction{&invite},
	}
	f.tags[conformance.Callee] = tag
	if !l.forked {
		l.session, f.session, l.forked = f.session, l.session, true
		l.call.tracker.routes.remove(l)
	}
	l.call.add(f)
	if l.open != nil {
		f.open = &invite
		f.reroute(invite.offer)
	}
	return f
}
