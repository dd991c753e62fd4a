package conformance

import (
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/attr"
	"github.com/sdpneg/sdpneg/internal/layout"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
)

// settledAnswer returns the answer of the latest exchange, or nil if there is none that could be read.
func (c *Call) settledAnswer() *document {
	if c.parties[Caller].agreed == c.settled {
		return c.parties[Callee].agreed
	}
	return c.parties[Caller].agreed
}

// continues reports whether section i of d is a stream that the latest exchange accepted.
func (c *Call) continues(d *document, i int) bool {
	for _, each := range [...]*document{c.settled, c.settledAnswer(), d} {
		if each == nil || i >= len(each.Sections) || !live(&each.Sections[i]) {
			return false
		}
	}
	return strings.EqualFold(c.settled.Sections[i].Media, d.Sections[i].Media)
}

// keepsTransport reports whether section i had a transport of its own, and has one in d.
// What the other sections of a group say about theirs is not in force (RFC 9143 §7.1.3).
func (c *Call) keepsTransport(d *document, i int) bool {
	return c.continues(d, i) && c.settledAnswer().carrier(i) == i && d.carrier(i) == i
}

// checkLaterOffer holds the mids, extensions and credentials of an offer to what was agreed.
func (c *Call) checkLaterOffer(found *faults, by Party, offer *document) {
	for i := range offer.Sections {
		if !c.continues(offer, i) {
			continue
		}
		was, is := c.settled.Sections[i].First(sdptext.Mid), offer.Sections[i].First(sdptext.Mid)
		if was.Number != 0 && is.Number != 0 && was.Value != is.Value {
			found.against(c.settled, rule.MidChanged.At(int(is.Number), "the mid was %q, and is now %q",
				rule.Excerpt(was.Value), rule.Excerpt(is.Value)).Against(int(was.Number)))
		}
		c.checkExtensionIDs(found, offer, i)
		if c.keepsTransport(offer, i) {
			c.change(by, offer, i).checkHalves(found)
		}
	}
}

// checkExtensionIDs holds only an offer to the agreed IDs, since its answer has to follow it.
func (c *Call) checkExtensionIDs(found *faults, offer *document, i int) {
	answer := c.settledAnswer()
	var agreed extensionIndex
	for e := range answer.layout.ExtMaps(i) {
		if e.Usable() {
			agreed.add(e)
		}
	}
	for e := range offer.layout.ExtMaps(i) {
		switch sameID, sameMeaning := agreed.like(e); {
		case sameID.URI == e.URI:
		case sameID.Line != 0:
			found.against(answer, rule.ExtMapRemapped.At(e.Line, "ID %d was agreed for %q, and is now %q",
				e.ID, rule.Excerpt(sameID.URI), rule.Excerpt(e.URI)).Against(sameID.Line))
		case sameMeaning.Line != 0:
			found.against(answer, rule.ExtMapRemapped.At(e.Line, "%q was agreed as %d, and is now %d",
				rule.Excerpt(e.URI), sameMeaning.ID, e.ID).Against(sameMeaning.Line))
		}
	}
}

// checkLaterAnswer holds the credentials and the DTLS role of an answer to what was agreed.
func (c *Call) checkLaterAnswer(found *faults, offer, answer *document) {
	for i := range answer.Sections {
		if !c.keepsTransport(answer, i) || !c.continues(offer, i) {
			continue
		}
		offered, answered := c.change(c.offerer, offer, i), c.change(c.offerer.other(), answer, i)
		answered.checkHalves(found)
		switch {
		case !offered.hasICE() || !answered.hasICE():
		case offered.restarts() && answered.keepsCredentials():
			found.against(offer, rule.ICERestartIgnored.At(answered.is.Line, "the offer restarts ICE, and the answer keeps its credentials").Against(offered.is.Line))
		case offered.keepsCredentials() && answered.restarts():
			found.against(answered.earlier, rule.ICERestartUnasked.At(answered.is.Line, "the answer has new credentials, and the offer does not restart ICE").Against(answered.was.Line))
		}
		if offered.keepsAssociation() && answered.keepsAssociation() {
			c.checkRole(found, &answered.is.Transport, i)
		}
	}
}

// checkRole compares two answers, which differ in their a=setup if the parties have changed places.
func (c *Call) checkRole(found *faults, is *layout.Transport, i int) {
	earlier := c.settledAnswer()
	was := earlier.layout.Transport(i)
	decided := func(s attr.Setup) bool { return s == attr.Active || s == attr.Passive }
	sameAnswerer := earlier == c.parties[c.offerer.other()].agreed
	if decided(was.Setup) && decided(is.Setup) && (was.Setup == is.Setup) != sameAnswerer {
		found.against(earlier, rule.DTLSRoleChanged.At(is.SetupLine, "the answerer becomes %s, though nothing asks for a new association", is.Setup).Against(was.SetupLine))
	}
}

// An endpoint is one side of a transport.
type endpoint struct {
	*sdptext.Section
	layout.Transport
}

// A change is a party's endpoint as it was agreed, and as the party describes it now.
type change struct {
	earlier *document
	was, is endpoint
}

func (c *Call) change(by Party, d *document, i int) *change {
	earlier := c.parties[by].agreed
	return &change{earlier, endpoint{&earlier.Sections[i], earlier.layout.Transport(i)}, endpoint{&d.Sections[i], d.layout.Transport(i)}}
}

func (c *change) hasICE() bool { return c.was.HasICE() && c.is.HasICE() }

func (c *change) restarts() bool { return c.was.Ufrag != c.is.Ufrag && c.was.Password != c.is.Password }

func (c *change) keepsCredentials() bool {
	return c.was.Ufrag == c.is.Ufrag && c.was.Password == c.is.Password
}

func (c *change) checkHalves(found *faults) {
	if !c.hasICE() || c.restarts() || c.keepsCredentials() {
		return
	}
	changed, kept := "ufrag", "password"
	if c.was.Ufrag == c.is.Ufrag {
		changed, kept = kept, changed
	}
	found.against(c.earlier, rule.ICERestartPartial.At(c.is.Line, "the %s changes, and the %s does not", changed, kept).Against(c.was.Line))
}

// keepsAssociation reports that the party gives no ground for a new DTLS association (RFC 8842 §3.1, §5.1).
func (c *change) keepsAssociation() bool {
	was, is := &c.was.Connection, &c.is.Connection
	stays := c.hasICE() || c.was.Port == c.is.Port && was.IP == is.IP && was.Name == is.Name
	return stays && c.keepsCredentials() && c.was.TLSID == c.is.TLSID &&
		len(c.is.Fingerprints) > 0 && slices.Equal(c.was.digests(), c.is.digests())
}

// digests returns the fingerprints in a form that does not depend on their order or case.
func (e *endpoint) digests() []string {
	var all []string
	for _, f := range e.Fingerprints {
		all = append(all, strings.ToUpper(f.Hex))
	}
	slices.Sort(all)
	return all
}
