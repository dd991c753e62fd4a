package negotiate

import (
	"github.com/sdpneg/sdpneg/internal/layout"
	"github.com/sdpneg/sdpneg/internal/protocol"
	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// A role is one side of an exchange.
type role uint8

const (
	offerer role = iota
	answerer
)

func (r role) other() role { return 1 - r }

// A mode says how the two descriptions of a pairing relate.
type mode uint8

const (
	exchanged  mode = iota
	unanswered      // both are our pending offer
	declared        // both are one declaration; the answerer is whoever joins it
)

// A pairing works out what an offer and its answer mean. The offerer, the
// answerer, Explain and the conformance suite all learn it here.
type pairing struct {
	mode   mode
	sides  [2]*sdptext.Description
	codecs *payload.Codecs
	limits [2]*policy.Policy // on what each side can send; nil if unknown

	// answerOrder has the answerer send in the order of its own answer, which
	// its policy or host chose, and not in that of the offer.
	answerOrder bool

	slots []slot // of the side that is ours, if one is

	layouts           [2]layout.Layout
	shared            []*connection // by section; nil without a group
	sessionBandwidths [2][]sdptext.Line
	findings          []rule.Finding // against the answer
}

// A sectionPair is one offered section and its answer.
type sectionPair struct {
	*pairing
	sections [2]*sdptext.Section // the answer's is nil if it is missing
	streams  [2]*Stream
	connection
	protocol   protocol.Protocol // as offered
	multicast  bool
	encrypted  bool
	eventsOnly bool
	trailer    int // octets that SRTP adds to each packet
}

// read returns the streams as each role sees them.
func (p *pairing) read() (streams [2][]Stream) {
	offer, answer := p.sides[offerer], p.sides[answerer]
	if p.mode == exchanged {
		p.checkSession()
	}
	p.sessionBandwidths = [2][]sdptext.Line{rtcpBandwidthLines(&offer.Session), rtcpBandwidthLines(&answer.Session)}
	p.layouts = [2]layout.Layout{layout.Read(offer), layout.Read(answer)}
	if p.mode != declared {
		p.readBundles()
	}
	streams = [2][]Stream{make([]Stream, len(offer.Sections)), make([]Stream, len(offer.Sections))}
	for i := range offer.Sections {
		sp := sectionPair{pairing: p, connection: connection{index: i}, streams: [2]*Stream{&streams[offerer][i], &streams[answerer][i]}}
		sp.sections[offerer] = &offer.Sections[i]
		if i < len(answer.Sections) {
			sp.sections[answerer] = &answer.Sections[i]
		}
		sp.read(i)
	}
	return streams
}

// deviationsOf returns where one role's description departs from the RFCs, after read.
func (p *pairing) deviationsOf(r role) []Deviation {
	findings := formatFindings(p.codecs, p.sides[r])
	if r == answerer {
		findings = append(findings, p.findings...)
	}
	return deviations(p.sides[r].Findings, findings)
}

func (p *pairing) note(f rule.Finding) { p.findings = append(p.findings, f) }

func (sp *sectionPair) read(index int) {
	offered := sp.sections[offerer]
	sp.protocol, sp.multicast = protocol.Parse(offered.Proto), offered.Connection.IP.IsMulticast()
	for r, s := range sp.streams {
		*s = Stream{Index: index, Media: kindOf(offered), Protocol: offered.Proto, Mid: layout.Mid(offered), Direction: policy.Inactive, TransportIndex: index}
		s.Send = payload.Flow{Multicast: sp.multicast, Codecs: sp.codecs}
		s.Receive = s.Send
		if own := sp.receiver(role(r)); own != nil {
			s.Local = addressOf(own)
		}
		if peer := sp.sections[role(r).other()]; peer != nil {
			s.Line, s.Peer, s.PeerAttributes = peer.Line, addressOf(sp.receiver(role(r).other())), otherAttributes(peer)
		}
	}
	rejected := sp.checkSection()
	if rejected == nil {
		rejected = sp.readTransport()
	}
	var common []commonFormat
	if rejected == nil {
		common, rejected = sp.matchFormats()
	}
	if rejected != nil {
		for _, s := range sp.streams {
			s.reject(*rejected)
		}
		return
	}
	for r, s := range sp.streams {
		s.Direction = flowing(sp.flows(role(r)), sp.flows(role(r).other()))
		if sp.multicast && sp.mode == exchanged {
			// RFC 3264 §5.2: the attribute is for every participant, and others may send.
			s.Direction = flowing(sp.flows(role(r)), directionOf(offered).Receives())
		}
	}
	if sp.isRTP() {
		sp.readFeedback(common)
		sp.readExtensions(index)
		sp.readSources()
		sp.readLayers()
		sp.bind(offerer, common)
		sp.bind(answerer, common)
	}
}

func (sp *sectionPair) isRTP() bool { return rtpmap.IsRTP(sp.sections[offerer].Proto) }

// hasQuirk reports whether a role is ours, and has the quirk.
func (p *pairing) hasQuirk(r role, quirk policy.Quirk) bool {
	return p.limits[r] != nil && p.limits[r].Has(quirk)
}

// receiver returns the section that speaks for a role as a receiver. A group has one view.
func (sp *sectionPair) receiver(r role) *sdptext.Section {
	if sp.multicast {
		return sp.sections[offerer]
	}
	return sp.sections[r]
}

// flows reports whether a role may send.
func (sp *sectionPair) flows(sender role) bool {
	offered := directionOf(sp.sections[offerer])
	switch {
	case sp.mode == declared && sender == offerer:
		// RFC 8866 §6.7: the attribute is for whoever joins.
		return offered.Receives()
	case sp.mode == declared:
		return offered.Sends()
	case sp.mode == unanswered:
		return sender == answerer && offered.Receives()
	}
	to := sp.receiver(sender.other())
	if !addressOf(sp.carrier(sender.other())).reachable() && !sp.usesICE() || hasNoBandwidth(to) {
		return false
	}
	if sp.multicast {
		return offered.Sends()
	}
	return directionOf(sp.sections[sender]).Sends() && directionOf(to).Receives()
}

// isZero reports a bandwidth of zero, which asks for no media (RFC 3264 §5.1).
func hasNoBandwidth(s *sdptext.Section) bool { return isZero(s.AS) || isZero(s.TIAS) }

func isZero(b sdptext.Bandwidth) bool { return b.Line != 0 && b.BitsPerSecond == 0 }

func flowing(sends, receives bool) policy.Direction {
	direction := policy.SendRecv
	if !sends {
		direction = direction.And(policy.RecvOnly)
	}
	if !receives {
		direction = direction.And(policy.SendOnly)
	}
	return direction
}

// isDisabled reports a port of 0 that does not just ask for BUNDLE (RFC 9143 §6).
func isDisabled(s *sdptext.Section) bool { return s.Port == 0 && !s.Has(sdptext.BundleOnly) }

// usesICE reports whether candidates, and not c=, say where media goes.
func (sp *sectionPair) usesICE() bool { return sp.ice[offerer] != nil }
