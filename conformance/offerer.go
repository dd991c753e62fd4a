package conformance

import "github.com/sdpneg/sdpneg/internal/sdptext"

// likelyOfferer returns the party that wrote an offer. If nothing tells, it is the one that offered last.
func (c *Call) likelyOfferer(offer, answer *document) Party {
	fit := func(p Party) int {
		return likeness(c.parties[p].previous, offer) + likeness(c.parties[p.other()].previous, answer)
	}
	if fit(c.offerer.other()) > fit(c.offerer) {
		return c.offerer.other()
	}
	return c.offerer
}

// likeness scores the signs that one side wrote both descriptions. It is not
// all or nothing, because a changed o= line is among the faults to be found.
func likeness(a, b *document) int {
	if a == nil || b == nil {
		return 0
	}
	x, y := firstSection(a), firstSection(b)
	score := 0
	for _, same := range [...]bool{ // the weightiest first
		a.Origin.ID == b.Origin.ID, a.Origin.Address == b.Origin.Address, a.Origin.Username == b.Origin.Username,
		x.Connection.IP == y.Connection.IP, x.Port == y.Port,
	} {
		if score *= 2; same {
			score++
		}
	}
	return score
}

func firstSection(d *document) *sdptext.Section {
	if len(d.Sections) == 0 {
		return &sdptext.Section{}
	}
	return &d.Sections[0]
}
