package dialog

import "github.com/sdpneg/sdpneg/conformance"

func (c *call) request(m *message) {
	if m.ToTag != "" && c.skipsCSeq(m) && m.Method != "BYE" {
		c.eachLeg(m, func(l *leg) {
			if l.phase == established {
				l.lose()
			}
		})
	}
	switch m.Method {
	case "INVITE", "UPDATE", "PRACK", "ACK":
		if _, x := c.transaction(m); x == nil {
			c.newRequest(m)
		}
	case "BYE":
		c.eachLeg(m, func(l *leg) { l.phase = closing })
		c.alone(m.sdp)
	default: // a CANCEL takes effect through the 487 that it causes
		c.alone(m.sdp)
	}
}

func (c *call) newRequest(m *message) {
	x := &transaction{method: m.Method, branch: m.Branch, cseq: m.CSeq, request: m.sdp, blind: m.blind}
	var l *leg
	switch {
	case m.Method == "INVITE" && m.ToTag == "":
		l = c.add(&leg{
			phase: early, isTrunk: true, session: c.newSession(),
			tags: [2]string{m.FromTag}, ends: [2]string{m.at.From, m.at.To}, vias: [2]int{m.Vias},
		})
	case m.Method != "INVITE" && m.sdp == nil && !c.hasDialog(m): // such as the ACK of a refusal
		return
	default:
		l, x.by = c.legFor(m)
		if l.phase == closing && (m.Method == "INVITE" || m.Method == "UPDATE") {
			l.phase = established // it began before the input did
		}
	}
	l.begin(x)
	switch {
	case m.blind:
		l.lose()
	case m.Method == "ACK":
		l.ack(m, x.by)
	case m.sdp == nil:
	case m.Method == "PRACK":
		l.prack(m, x)
	default:
		l.offer(m.at.Time, x, x.by, m.sdp)
	}
}

func (c *call) hasDialog(m *message) (found bool) {
	c.eachLeg(m, func(*leg) { found = true })
	return found
}

// ack takes the answer to an offer in a 2xx: pattern 2 of RFC 6337 §2.2.
func (l *leg) ack(m *message, by conformance.Party) {
	invite := l.find(by, "INVITE", m.CSeq)
	switch {
	case invite == nil:
		if m.sdp != nil {
			l.lose()
		}
	case invite.pending() && invite.offerer != by && invite.rseq == 0 && m.sdp != nil:
		l.answer(m.at.Time, invite, m.sdp, false)
	case invite.pending() || !invite.final && invite.answer == nil:
		l.lose()
	}
	l.call.alone(m.sdp)
}

// prack takes the SDP of a PRACK, which is an answer if the response that it
// acknowledges has the offer, and an offer if that has the answer: patterns 4
// and 5 of RFC 6337 §2.2.
func (l *leg) prack(m *message, x *transaction) {
	for _, invite := range l.transactions {
		switch {
		case invite.by != x.by || invite.rseq == 0 || invite.rseq != m.RAck:
		case invite.offerer != x.by && invite.pending():
			l.answer(m.at.Time, invite, m.sdp, false)
			return
		case invite.offerer == x.by && !invite.final:
			l.offer(m.at.Time, x, x.by, m.sdp)
			return
		case invite.offerer != x.by && sameSDP(invite.answer, m.sdp): // again, with credentials
			m.sdp.checked = true
			return
		}
	}
	x.blind = true
	l.lose()
	l.call.alone(m.sdp)
}
