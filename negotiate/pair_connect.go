package negotiate

import (
	"cmp"

	"github.com/sdpneg/sdpneg/internal/attr"
	"github.com/sdpneg/sdpneg/internal/layout"
	"github.com/sdpneg/sdpneg/internal/protocol"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/policy"
)

// A connection is one transport of an exchange, which the sections of a BUNDLE group share.
type connection struct {
	index   int // of the section that describes it
	bundled bool
	peers   [2]layout.Transport
	ice     [2]*ICE
	dtls    [2]*DTLS
	fault   *Cause
}

// readBundles gives each section that the answer bundles its group's connection (RFC 9143 §7.4).
func (p *pairing) readBundles() {
	offer, answer := p.sides[offerer], p.sides[answerer]
	for _, group := range p.layouts[answerer].Groups {
		var shared *connection
		var offered *layout.Group
		for _, i := range group.Members {
			in := p.layouts[offerer].GroupOf(i)
			switch mid := rule.Excerpt(layout.Mid(&answer.Sections[i])); {
			case isDisabled(&answer.Sections[i]):
				if p.mode == exchanged {
					p.note(rule.AnswerBundle.At(group.Line, "the group lists %q, which has port 0", mid).Against(sectionLine(offer, i)))
				}
			case in == nil || in != cmp.Or(offered, in):
				p.note(rule.AnswerBundle.At(group.Line, "%q was not offered in this group", mid).Against(sectionLine(offer, i)))
			default:
				if shared == nil {
					shared, offered = &connection{index: i, bundled: true}, in
					p.readConnection(shared)
				}
				if p.shared == nil {
					p.shared = make([]*connection, len(offer.Sections))
				}
				p.shared[i] = shared
			}
		}
	}
}

func sectionLine(d *sdptext.Description, index int) int {
	if index >= len(d.Sections) {
		return 0
	}
	return d.Sections[index].Line
}

// connect finds the section's connection. It returns why that cannot be used, or nil.
func (sp *sectionPair) connect() *Cause {
	offered, answered := sp.sections[offerer], sp.sections[answerer]
	if a, b := layout.Mid(offered), layout.Mid(answered); a != b && a != "" && (b != "" || sp.sides[answerer].Session.Has(sdptext.Group)) {
		sp.note(rule.AnswerMid.At(cmp.Or(int(answered.First(sdptext.Mid).Number), answered.Line),
			"the mid %q is answered with %q", rule.Excerpt(a), rule.Excerpt(b)).Against(int(offered.First(sdptext.Mid).Number)))
	}
	switch {
	case sp.shared != nil && sp.shared[sp.index] != nil:
		sp.connection = *sp.shared[sp.index]
	case offered.Port == 0 || answered.Port == 0:
		f := rule.AnswerBundle.At(answered.Line, "a bundle-only section is accepted outside a BUNDLE group").Against(offered.Line)
		sp.note(f)
		return causeOfFinding(NoTransport, f)
	default:
		sp.readConnection(&sp.connection)
	}
	for r, s := range sp.streams {
		s.TransportIndex, s.Bundled, s.ICE, s.DTLS = sp.index, sp.bundled, sp.ice[r], sp.dtls[r]
		s.Local, s.Peer = addressOf(sp.carrier(role(r))), addressOf(sp.carrier(role(r).other()))
	}
	sp.encrypted = sp.dtls[offerer] != nil
	return sp.fault
}

// carrier returns the section that has a role's address for the stream.
func (sp *sectionPair) carrier(r role) *sdptext.Section {
	if sp.bundled && !sp.multicast && (sp.mode == exchanged || sp.sections[r].Port == 0) {
		return &sp.sides[r].Sections[sp.index]
	}
	return sp.receiver(r)
}

var noICE = &Cause{NoTransport, "the section has no ICE credentials", "RFC 8839 §5.4"}

func (p *pairing) readConnection(c *connection) {
	c.peers = [2]layout.Transport{p.layouts[offerer].Transport(c.index), p.layouts[answerer].Transport(c.index)}
	if c.peers[offerer].HasICE() && c.peers[answerer].HasICE() {
		var agents [2]ICEAgent
		for r, d := range p.sides {
			agents[r] = readAgent(&c.peers[r], &d.Sections[c.index], &d.Session)
		}
		// The offerer controls, unless it alone is lite.
		controls := !agents[offerer].Lite || agents[answerer].Lite
		c.ice = [2]*ICE{{agents[offerer], agents[answerer], controls}, {agents[answerer], agents[offerer], !controls}}
	} else if pol := p.limits[offerer]; pol != nil && pol.ICE() == policy.Required && c.peers[offerer].HasICE() {
		c.fault = noICE
	}
	c.fault = cmp.Or(p.readDTLS(c), c.fault)
}

func (p *pairing) readDTLS(c *connection) *Cause {
	offered, answered := &p.sides[offerer].Sections[c.index], &p.sides[answerer].Sections[c.index]
	ours, theirs := &c.peers[offerer], &c.peers[answerer]
	kind := protocol.Parse(offered.Proto)
	// Under another profile, keys in the SDP may have been chosen instead (RFC 8643 §3.2).
	if len(ours.Fingerprints) == 0 || !kind.Has(protocol.DTLS) && (!kind.Has(protocol.RTP) || len(theirs.Fingerprints) == 0 || answered.Has(sdptext.Crypto)) {
		return nil
	}
	fail := func(f rule.Finding) *Cause {
		p.note(f)
		return causeOfFinding(Insecure, f)
	}
	if len(theirs.Fingerprints) == 0 {
		return fail(rule.AnswerFingerprint.At(answered.Line, "the answer accepts %s without a usable a=fingerprint", offered.Proto).Against(offered.Line))
	}
	// RFC 4145 §4.1: without a=setup, an offer is active and an answer passive.
	wish, taken := cmp.Or(ours.Setup, attr.Active), cmp.Or(theirs.Setup, attr.Passive)
	if p.mode == exchanged && (theirs.Setup == "" || taken == wish || taken != attr.Active && taken != attr.Passive) {
		cause := fail(rule.AnswerSetup.At(cmp.Or(theirs.SetupLine, answered.Line), "a=setup:%s is answered with %q",
			rule.Excerpt(string(wish)), rule.Excerpt(string(theirs.Setup))).Against(cmp.Or(ours.SetupLine, offered.Line)))
		if theirs.Setup != "" || taken == wish {
			return cause
		}
	}
	a, b := fingerprintsOf(ours), fingerprintsOf(theirs)
	c.dtls = [2]*DTLS{{taken == attr.Passive, a, b, ours.TLSID, theirs.TLSID}, {taken == attr.Active, b, a, theirs.TLSID, ours.TLSID}}
	return nil
}
