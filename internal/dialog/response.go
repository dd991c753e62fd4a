package dialog

import "github.com/sdpneg/sdpneg/conformance"

func (c *call) response(m *message) {
	negotiates := m.CSeqMethod == "INVITE" || m.CSeqMethod == "UPDATE" || m.CSeqMethod == "PRACK"
	if !negotiates || m.Status == 100 {
		c.alone(m.sdp) // such as the capabilities in a reply to OPTIONS (RFC 6337 §2.4)
		return
	}
	l, x := c.transaction(m)
	switch {
	case m.Status >= 300:
		if x != nil {
			l.failure(m, x)
		}
		c.alone(m.sdp)
	case x == nil:
		c.unpaired(m)
	case l.isTrunk:
		c.skipsCSeq(m) // the dialog counts from its INVITE
		f := l.fork(m.ToTag)
		if invite := f.find(conformance.Caller, "INVITE", m.CSeq); invite != nil {
			if m.Status >= 200 && !invite.final {
				l.finish()
				f.phase = established
			}
			f.success(m, invite)
		}
		c.alone(m.sdp)
	default:
		l.success(m, x)
		c.alone(m.sdp)
	}
}

// finish ends the trunk l and its forks that are still early.
func (l *leg) finish() {
	for _, f := range l.call.legs {
		if (f == l || f.trunk == l) && f.phase == early {
			f.phase = closing
		}
	}
}

// failure takes a final response that is not 2xx.
func (l *leg) failure(m *message, x *transaction) {
	if x.final {
		return
	}
	x.final = true
	if l.isTrunk {
		l.finish()
		if x.pending() {
			l.call.conclude(x.offer, outcome{status: m.Status}, nil)
		}
		return
	}
	if x.before != nil { // a failed re-INVITE changes nothing (RFC 6337 §3.4)
		l.reopen(x)
	}
	if x.pending() {
		l.refuse(m.at.Time, x, m.Status)
	}
	if m.Status == 481 { // the dialog is gone (RFC 3261 §12.2.1.2)
		l.phase = closing
	}
}

// success takes a provisional or 2xx response. SDP that it leaves unchecked is
// neither offer nor answer.
func (l *leg) success(m *message, x *transaction) {
	if x.final {
		return
	}
	x.final = m.Status >= 200
	reliable := x.final || m.RSeq != 0
	switch {
	case x.blind:
	case m.blind:
		if !x.reliable {
			x.blind = true
			l.lose()
		}
	case m.sdp == nil:
		if x.final && x.pending() {
			l.lose()
		}
	case x.request == nil:
		l.lateOffer(m, x, reliable)
	case x.method == "INVITE" || x.final:
		l.respond(m, x, reliable)
	}
	if x.final {
		x.before = nil
	}
}

// lateOffer takes SDP in a response to an INVITE that had none. The first that
// is sent reliably is the offer (RFC 6337 §3.1.2).
func (l *leg) lateOffer(m *message, x *transaction, reliable bool) {
	switch {
	case x.method != "INVITE" || !reliable:
	case x.offer == nil:
		x.rseq = m.RSeq
		l.offer(m.at.Time, x, other(x.by), m.sdp)
	case sameSDP(x.offer, m.sdp):
		m.sdp.checked = true
	}
}

// respond takes SDP in a response to an offer. An unreliable response previews
// the answer, and after a reliable one all others are ignored (RFC 6337 §3.1.1).
func (l *leg) respond(m *message, x *transaction, reliable bool) {
	switch {
	case x.pending():
		l.answer(m.at.Time, x, m.sdp, !x.final)
	case sameSDP(x.answer, m.sdp):
		m.sdp.checked = true
	case x.before != nil && !x.reliable && m.sdp.serial > x.answer.serial:
		preview := x.answer
		l.reopen(x)
		l.answer(m.at.Time, x, m.sdp, !x.final)
		l.session.Previewed(preview.Source, m.sdp.Source)
	default:
		return
	}
	if reliable && !x.reliable {
		x.reliable, x.rseq = true, m.RSeq
	}
}
