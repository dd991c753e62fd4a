package dialog

import (
	"cmp"
	"strconv"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/internal/printable"
	"github.com/sdpneg/sdpneg/internal/sip"
)

// A message is a SIP message with its part in offer/answer picked out.
type message struct {
	*sip.Message
	at    Sighting
	sdp   *body // its one session description
	fresh bool  // sdp has not been seen before
	blind bool  // it is cut, or has several session descriptions
}

// Message takes the next SIP or RTSP message. It keeps no reference to its bodies.
func (t *Tracker) Message(at Sighting, m *sip.Message) {
	t.advance(at.Time)
	if m.RTSP || m.CallID == "" {
		c := &call{tracker: t}
		c.name(m)
		c.alone(c.read(at, m).sdp)
		return
	}
	c := t.calls[m.CallID]
	if c == nil {
		if m.Method != "INVITE" && len(m.Bodies) == 0 {
			return
		}
		c = t.open(m.CallID)
		c.name(m)
		t.Calls++
	}
	msg := c.read(at, m)
	switch {
	case c.phase == closed && msg.sdp != nil && !msg.fresh: // a late retransmission
	case m.Status == 0:
		c.request(&msg)
	default:
		c.response(&msg)
	}
	t.touch(c, c.currentPhase())
}

func (c *call) name(m *sip.Message) {
	c.id, c.from, c.to = printable.Line(m.CallID), printable.Line(m.From), printable.Line(m.To)
}

// read records the bodies of m, and checks those that take no part in the session.
func (c *call) read(at Sighting, m *sip.Message) message {
	msg := message{Message: m, at: at, blind: m.Cut}
	whole := m.Bodies
	if m.Cut && len(whole) > 0 {
		whole = whole[:len(whole)-1]
		c.tracker.Cut++
	}
	key := bodyKey{fromTag: m.FromTag, toTag: m.ToTag, method: m.CSeqMethod, cseq: m.CSeq, rseq: m.RSeq, status: m.Status}
	for _, part := range whole {
		b, fresh := c.body(key, messageName(m), source(at, m, part))
		switch {
		case part.Disposition != "" && part.Disposition != "session": // RFC 6337 §2.2
			c.alone(b)
		case msg.sdp == nil && !msg.blind:
			msg.sdp, msg.fresh = b, fresh
		default:
			c.alone(msg.sdp)
			c.alone(b)
			msg.sdp, msg.blind = nil, true
		}
	}
	return msg
}

func source(at Sighting, m *sip.Message, part sip.Body) conformance.Source {
	uri := m.From
	if m.Status != 0 {
		uri = m.To
	}
	at.From = cmp.Or(at.From, uri)
	s := at.Source(part.Data)
	if at.Packet == 0 && !at.OneLine {
		s.Line = at.Line + part.Line - 1
	}
	return s
}

func messageName(m *sip.Message) string {
	switch {
	case m.Status == 0:
		return printable.Line(m.Method)
	case m.RTSP:
		return strconv.Itoa(m.Status) + " RTSP"
	}
	return strconv.Itoa(m.Status) + " " + printable.Line(m.CSeqMethod)
}

// unpaired checks the SDP of m alone. It is part of an exchange that the input
// does not show, unless another hop has shown it.
func (c *call) unpaired(m *message) {
	if m.fresh || m.blind {
		c.eachLeg(m, (*leg).lose)
	}
	c.alone(m.sdp)
}
