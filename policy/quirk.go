package policy

import "slices"

// A Quirk adapts this side to a known fault or habit of some peers.
type Quirk string

// The quirks. None is on by default.
const (
	// RenumberedCryptoTags takes an answer whose a=crypto has an offered suite under another tag.
	RenumberedCryptoTags Quirk = "renumbered-crypto-tags"
	// ZeroAddressHold also writes the address 0.0.0.0 in our hold offers, as RFC 2543 did.
	ZeroAddressHold Quirk = "zero-address-hold"
	// InactiveHold holds with a=inactive, for hosts that play no music or peers that ignore a=sendonly.
	InactiveHold Quirk = "inactive-hold"
	// PeerSendsOwnNumbers also receives a renumbered format under the peer's payload type.
	PeerSendsOwnNumbers Quirk = "peer-sends-own-numbers"
	// SingleCodec answers with one codec and its companions, for peers that cannot switch in mid-call.
	SingleCodec Quirk = "single-codec"
	// EventStreams allows a section that lists nothing but telephone-event, for
	// peers that keep DTMF apart (RFC 3264 §10.1). It has a depacketizer, and no packetizer.
	EventStreams Quirk = "event-streams"
)

var allQuirks = []Quirk{RenumberedCryptoTags, ZeroAddressHold, InactiveHold, PeerSendsOwnNumbers, SingleCodec, EventStreams}

func quirkNames() []string {
	names := make([]string, len(allQuirks))
	for i, quirk := range allQuirks {
		names[i] = string(quirk)
	}
	return names
}

// Quirks replaces the list of quirks that are on.
func Quirks(quirks ...Quirk) Option {
	quirks = slices.Clone(quirks)
	return setting("quirks", func(s *settings) { s.quirks = quirks })
}

// Has reports whether a quirk is on.
func (p *Policy) Has(quirk Quirk) bool { return slices.Contains(p.quirks, quirk) }
