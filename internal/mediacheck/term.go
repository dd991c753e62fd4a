package mediacheck

import (
	"math"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/sdpneg/sdpneg/internal/attr"
	"github.com/sdpneg/sdpneg/internal/layout"
	"github.com/sdpneg/sdpneg/internal/protocol"
	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/payload"
)

// A term is an offer or an agreement, with the time for which it holds.
type term struct {
	offerer   Side
	offer     *negotiate.Description // nil if it was not seen
	agreement *negotiate.Agreement   // nil for an offer by itself
	ended     bool
	until     time.Time

	text *sdptext.Description // of the offer; read on demand
	legs []leg                // built on demand
}

// A leg is one direction of a stream under one term.
type leg struct {
	sender     Side
	to, from   netip.AddrPort      // as the descriptions have them
	candidates []netip.AddrPort    // of the receiver, if ICE was agreed
	stream     *negotiate.Stream   // as the receiver sees it; nil before the answer
	listed     []mediatype.Mapping // in the receiver's description
	reverse    []mediatype.Mapping // in the sender's
	allowed    [128]bool           // by payload type
	bindings   []*binding          // of the formats that have been seen

	toOfferer, rtp, flows, encrypted bool
	otherKeys                        bool // the offer has keying that negotiation does not follow
	heard                            bool // a packet has come from the host in from
}

func (t *term) end(at time.Time) {
	if !t.ended {
		t.ended, t.until = true, at.Add(inFlight)
	}
}

func (t *term) holds(at time.Time) bool { return !t.ended || !at.After(t.until) }

// offered returns the offer's lines, which are none if it was not seen.
func (t *term) offered() *sdptext.Description {
	if t.text == nil && t.offer != nil {
		// An offer that was read once reads again.
		t.text, _ = sdptext.Read(t.offer.Bytes(), sdptext.Limits{Bytes: math.MaxInt32, Sections: math.MaxInt32})
	}
	if t.text == nil {
		t.text = &sdptext.Description{}
	}
	return t.text
}

func unmapped(a netip.AddrPort) netip.AddrPort { return netip.AddrPortFrom(a.Addr().Unmap(), a.Port()) }

func addressOf(s *sdptext.Section) netip.AddrPort {
	return netip.AddrPortFrom(s.Connection.IP.Unmap(), s.Port)
}

// candidatesOf returns where an agent may receive RTP over UDP. A candidate with a name has no address.
func candidatesOf(agent *negotiate.ICEAgent) (all []netip.AddrPort) {
	const most, rtpComponent = 32, 1 // each packet is compared with them all
	for _, value := range agent.Candidates {
		c, ok := attr.ParseCandidate(value)
		if ok && c.Component == rtpComponent && c.IP.IsValid() && strings.EqualFold(c.Transport, "UDP") && len(all) < most {
			all = append(all, netip.AddrPortFrom(c.IP.Unmap(), c.Port))
		}
	}
	return all
}

func (l *leg) receivesAt(a netip.AddrPort) bool { return l.to == a || slices.Contains(l.candidates, a) }

func (t *term) appendAddresses(all []netip.AddrPort) []netip.AddrPort {
	add := func(protocol string, a netip.AddrPort) {
		if rtpmap.IsRTP(protocol) && a.IsValid() && a.Port() != 0 && !a.Addr().IsUnspecified() {
			all = append(all, a)
		}
	}
	if t.agreement == nil {
		for i := range t.offered().Sections {
			add(t.text.Sections[i].Proto, addressOf(&t.text.Sections[i]))
		}
		return all
	}
	for i := range t.agreement.Offerer {
		s := &t.agreement.Offerer[i]
		add(s.Protocol, unmapped(s.Local.AddrPort()))
		add(s.Protocol, unmapped(s.Peer.AddrPort()))
		if s.ICE != nil {
			for _, a := range slices.Concat(candidatesOf(&s.ICE.Local), candidatesOf(&s.ICE.Peer)) {
				add(s.Protocol, a)
			}
		}
	}
	return all
}

// build makes the legs, once.
func (t *term) build(codecs *payload.Codecs) {
	if t.legs != nil {
		return
	}
	offer := t.offered()
	count := len(offer.Sections)
	if t.agreement != nil {
		count = len(t.agreement.Offerer)
	}
	t.legs = make([]leg, 0, 2*count)
	groups := layout.Read(offer)
	var bundle [128]bool
	for i := range count {
		in := leg{sender: t.offerer.other(), toOfferer: true}
		if i < len(offer.Sections) {
			in.readOffer(offer, &offer.Sections[i], codecs)
			if groups.GroupOf(i) != nil {
				allow(&bundle, in.listed)
			}
		}
		if t.agreement == nil {
			t.legs = append(t.legs, in)
			continue
		}
		out := leg{sender: t.offerer, reverse: in.listed, listed: t.agreement.Answerer[i].Formats, encrypted: in.encrypted, otherKeys: in.otherKeys}
		in.reverse = out.listed
		in.agree(&t.agreement.Offerer[i])
		out.agree(&t.agreement.Answerer[i])
		t.legs = append(t.legs, in, out)
	}
	if bundle != [128]bool{} {
		t.shareTransport(&bundle)
	}
}

// shareTransport lets the formats of every bundled section arrive at the address
// of any other, as the answer may have chosen it for them all (RFC 9143 §7.3.1).
func (t *term) shareTransport(bundle *[128]bool) {
	for i := range t.legs {
		l := &t.legs[i]
		own := [128]bool{}
		allow(&own, l.listed)
		allow(&own, l.reverse)
		shared := leg{sender: l.sender, to: l.to, from: l.from, candidates: l.candidates, toOfferer: l.toOfferer, rtp: true, flows: true}
		for number, bundled := range bundle {
			shared.allowed[number] = bundled && !own[number]
		}
		if l.rtp {
			t.legs = append(t.legs, shared)
		}
	}
}

func allow(numbers *[128]bool, mappings []mediatype.Mapping) {
	for i := range mappings {
		numbers[mappings[i].PayloadType&0x7f] = true
	}
}

func (l *leg) readOffer(d *sdptext.Description, s *sdptext.Section, codecs *payload.Codecs) {
	l.to, l.rtp = addressOf(s), rtpmap.IsRTP(s.Proto)
	l.flows = s.Direction == sdptext.SendRecv || s.Direction == sdptext.RecvOnly || s.Connection.IP.IsMulticast()
	l.otherKeys = hasOtherKeys(&s.Level) || hasOtherKeys(&d.Session) || d.Session.Has(sdptext.Crypto)
	// Until an answer settles it, an offer of SRTP may be taken up, under RTP/AVP too (RFC 8643).
	l.encrypted = l.otherKeys || s.Has(sdptext.Crypto) || protocol.Parse(s.Proto).Has(protocol.Secure)
	if l.rtp {
		entries, _ := rtpmap.Read(nil, s, codecs.Types())
		for i := range entries {
			l.listed = append(l.listed, entries[i].Mapping)
		}
		allow(&l.allowed, l.listed)
	}
}

// hasOtherKeys reports an offer of DTLS, ZRTP, MIKEY or k=, which may encrypt under a plain profile.
func hasOtherKeys(level *sdptext.Level) bool {
	return level.Has(sdptext.Fingerprint) || slices.ContainsFunc(level.Lines, func(l sdptext.Line) bool {
		return l.Type == 'k' || strings.EqualFold(l.Key, "zrtp-hash") || strings.EqualFold(l.Key, "key-mgmt")
	})
}

// agree narrows the leg to what the answer left.
func (l *leg) agree(s *negotiate.Stream) {
	l.stream, l.to, l.from = s, unmapped(s.Local.AddrPort()), unmapped(s.Peer.AddrPort())
	l.rtp, l.flows = rtpmap.IsRTP(s.Protocol), s.Direction.Receives()
	if s.ICE != nil {
		l.candidates = candidatesOf(&s.ICE.Local)
	}
	if s.Rejected == nil {
		l.encrypted = s.Encrypted || l.otherKeys
	}
	if s.Rejected != nil && s.Rejected.Reason != negotiate.RejectedByPeer {
		// The fault is in the descriptions, and nobody can say what the two sides made of them.
		l.flows = true
		for number := range l.allowed {
			l.allowed[number] = true
		}
		return
	}
	allow(&l.allowed, l.listed)
	for _, drop := range s.Dropped {
		switch {
		case drop.PayloadType < 0 || drop.PayloadType >= len(l.allowed):
		case l.toOfferer && drop.Reason == negotiate.NotInAnswer:
			l.allowed[drop.PayloadType] = false
		case !l.toOfferer && drop.Reason != negotiate.NotInAnswer:
			l.allowed[drop.PayloadType] = true // the answer lists it (RFC 3264 §7)
		}
	}
	for i := range s.Receive.Formats {
		l.allowed[s.Receive.Formats[i].PayloadType&0x7f] = true
	}
}

// binding returns the agreed format of a payload type, or nil.
func (l *leg) binding(payloadType uint8) *binding {
	for _, b := range l.bindings {
		if b.PayloadType == payloadType {
			return b
		}
	}
	if l.stream == nil {
		return nil
	}
	for i := range l.stream.Receive.Formats {
		if f := &l.stream.Receive.Formats[i]; f.PayloadType == payloadType {
			l.bindings = append(l.bindings, newBinding(l, f))
			return l.bindings[len(l.bindings)-1]
		}
	}
	return nil
}

func find(mappings []mediatype.Mapping, payloadType uint8) *mediatype.Mapping {
	for i := range mappings {
		if mappings[i].PayloadType == payloadType {
			return &mappings[i]
		}
	}
	return nil
}
