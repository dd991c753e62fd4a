package mediacheck

import (
	"slices"

	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/negotiate"
)

const (
	headerSize   = 12
	comfortNoise = 13 // its static payload type
)

// A match is what the terms in force say about a destination and a payload type.
type match struct {
	leg     *leg     // the newest that allows the packet, or else the newest; nil if none
	binding *binding // nil if the format is not agreed
	allowed bool
	unsure  bool // another term allows the packet too, with another meaning
	foreign bool // the port also carries something other than RTP, such as fax
}

// Packet judges a datagram, and reports whether it was sent to a stream as RTP,
// valid or not. STUN, DTLS, ZRTP, RTCP and keep-alives are not.
func (w *Watcher) Packet(p Packet) (matched bool) {
	if len(p.Data) == 0 || len(p.Data) < headerSize && !p.Cut {
		return false
	}
	p.From, p.To = unmapped(p.From), unmapped(p.To)
	t := trial{Watcher: w, Packet: p}
	isRTP := p.Data[0]>>6 == 2
	if isRTP && len(p.Data) > 1 {
		t.payloadType = p.Data[1] & 0x7f
	}
	m := t.match()
	t.leg = m.leg
	switch first := p.Data[0]; {
	case m.leg == nil:
		return false
	case first < 80: // STUN, ZRTP, DTLS or a TURN channel (RFC 7983 §7)
		w.keyed = w.keyed || isKeying(p.Data)
		return false
	case !isRTP && m.foreign, isRTP && t.isControl(m):
		return false
	case len(p.Data) < headerSize || t.isFromElsewhere():
	case isRTP:
		t.judge(m)
	default:
		if f := t.breaks(rule.RTPVersion); f != nil {
			f.describe("", "a datagram to %s has version %d, so it is not RTP", p.To, first>>6)
		}
	}
	return true
}

// isKeying recognises ZRTP by its magic cookie and DTLS by its version.
func isKeying(data []byte) bool {
	return len(data) >= 8 && (string(data[4:8]) == "ZRTP" || data[0] >= 20 && data[0] < 64 && data[1] == 0xfe)
}

// isControl reports RTCP (RFC 5761 §4), or an empty packet that only keeps a NAT open (RFC 6263 §4.6).
func (t *trial) isControl(m match) bool {
	if len(t.Data) < 2 {
		return false
	}
	kind := t.Data[1]
	return kind >= 200 && kind <= 207 || !m.allowed && (kind >= 192 && kind <= 223 || len(t.Data) == headerSize && !t.Cut)
}

func (t *trial) match() (m match) {
	for i := len(t.terms) - 1; i >= 0; i-- {
		term := &t.terms[i]
		if !term.holds(t.Time) {
			continue
		}
		term.build(t.codecs)
		for j := range term.legs {
			if l := &term.legs[j]; l.receivesAt(t.To) {
				m.consider(l, t)
			}
		}
	}
	return m
}

func (m *match) consider(l *leg, t *trial) {
	switch {
	case !l.rtp:
		m.foreign = true
	case !l.flows || !l.allowed[t.payloadType]:
		if m.leg == nil || !m.allowed && m.leg.stream != nil && !m.leg.flows && l.stream != nil && find(l.reverse, t.payloadType) != nil {
			m.leg = l
		}
	case !m.allowed:
		m.leg, m.allowed, m.binding = l, true, l.binding(t.payloadType)
	case m.binding != nil && l.stream != nil:
		if other := l.binding(t.payloadType); other == nil || other.meaning != m.binding.meaning {
			m.unsure = true
		} else if l.from == t.From && l.sender != m.leg.sender { // both sides send to one group
			m.leg, m.binding = l, other
		}
	}
}

// isFromElsewhere reports a packet that is not this dialog's to answer for. A
// source other than the described one is normal behind a NAT, so it counts as
// the peer unless a fork or the peer itself explains it better.
func (t *trial) isFromElsewhere() bool {
	l := t.leg
	if t.forks != nil {
		later := slices.Index(t.forks.answered, t.Watcher) + 1
		for i, fork := range t.forks.answered {
			if fork == t.Watcher {
				continue
			}
			if receives, fromPeer := fork.expects(t.Packet); receives && (l.from != t.From || fromPeer && i >= later) {
				return true
			}
		}
	}
	if l.from.Addr() == t.From.Addr() {
		l.heard = true
		return false
	}
	return l.heard
}

// expects reports whether the watcher receives at p's destination, and whether p is from its peer there.
func (w *Watcher) expects(p Packet) (receives, fromPeer bool) {
	for i := range w.terms {
		w.terms[i].build(w.codecs)
		for j := range w.terms[i].legs {
			if l := &w.terms[i].legs[j]; l.receivesAt(p.To) {
				receives, fromPeer = true, fromPeer || l.from == p.From
			}
		}
	}
	return receives, fromPeer
}

// refuse says why no term allows the packet.
func (t *trial) refuse() {
	switch l := t.leg; {
	case l.stream != nil && l.stream.Rejected != nil && l.stream.Rejected.Reason == negotiate.RejectedByPeer:
		if f := t.breaks(rule.RTPRejected); f != nil {
			f.describe("", "payload type %d is sent to %s, whose stream the answer rejected", t.payloadType, t.To)
		}
	case l.flows:
		t.refuseNumber()
	case t.payloadType != comfortNoise: // which keeps a NAT open on hold (RFC 6263 §4.2)
		if f := t.breaks(rule.RTPDirection); f != nil {
			state := "does not offer to receive"
			if l.stream != nil {
				state = "is " + l.stream.Direction.String() + " as agreed"
			}
			f.describe("", "payload type %d is sent to %s, which %s", t.payloadType, t.To, state)
		}
	}
}

func (t *trial) refuseNumber() {
	l := t.leg
	if own := find(l.reverse, t.payloadType); own != nil && own.Name != "" {
		for i := range l.listed {
			if theirs := &l.listed[i]; l.allowed[theirs.PayloadType&0x7f] && theirs.Same(own.Format) {
				if f := t.breaks(rule.RTPOwnNumber); f != nil {
					f.describe("", "%q is sent as payload type %d, the sender's own number; %s receives it as %d",
						rule.Excerpt(own.Name), t.payloadType, t.To, theirs.PayloadType)
				}
				return
			}
		}
	}
	f := t.breaks(rule.RTPPayloadType)
	switch {
	case f == nil:
	case !l.toOfferer:
		f.describe("RFC 3264 §7", "payload type %d is sent to %s, and the answer does not list it", t.payloadType, t.To)
	case find(l.listed, t.payloadType) != nil:
		f.describe("", "payload type %d is sent to %s; it was offered, but the answer left it out", t.payloadType, t.To)
	default:
		f.describe("", "payload type %d is sent to %s, and the offer does not list it", t.payloadType, t.To)
	}
}
