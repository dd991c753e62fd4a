package negotiate

import "github.com/sdpneg/sdpneg/policy"

// Hold notes that this side does not want to receive. Send the next
// [Session.Offer] to tell the peer. The wish is ours alone: it shapes every
// offer and answer until [Session.Resume], whatever the peer does, and a
// rollback does not undo it (RFC 6337 §5.3). It changes neither a
// [Session.Refresh] nor a multicast stream that we offer.
func (s *Session) Hold() { s.holding = true }

// Resume ends our hold. The peer may still be holding too.
func (s *Session) Resume() { s.holding = false }

// Holding reports whether this side wishes to hold. For what flows, see [Stream.Direction].
func (s *Session) Holding() bool { return s.holding }

// wish returns the direction that this side wants.
func (s *Session) wish() policy.Direction {
	switch {
	case !s.holding:
		return s.policy.Direction()
	case s.policy.Has(policy.InactiveHold):
		return policy.Inactive
	}
	return s.policy.Direction().And(policy.SendOnly)
}
