package negotiate

import "github.com/sdpneg/sdpneg/policy"

// SessionThatOffered returns a session whose pending offer somebody else wrote.
func SessionThatOffered(pol *policy.Policy, offer *Description) *Session {
	pending := &exchange{policy: pol, offer: offer.text, weOffered: true, slots: make([]slot, len(offer.read().Sections))}
	return &Session{policy: pol, pending: pending}
}
