package negotiate

import "slices"

// Accept completes our pending offer with the peer's answer.
//
// An answer that rejects every stream with port 0 is valid. One that has more
// sections than the offer, or leaves nothing usable in any other way, fails
// with [ErrInvalidAnswer]; the offer then stays pending.
func (s *Session) Accept(answer *Description) error {
	if s.pending == nil {
		return &Error{Err: ErrNoOffer}
	}
	if s.policy == nil {
		return errNoPolicy()
	}
	answered, err := answer.usable(s.policy.Limits())
	if err != nil {
		return err
	}
	e := *s.pending
	offered := reread(e.offer)
	if extra := answered.Sections[min(len(answered.Sections), len(offered.Sections)):]; len(extra) > 0 {
		refusal := refuse(ErrInvalidAnswer, "it has %d m= lines, and the offer %d", len(answered.Sections), len(offered.Sections))
		refusal.Line, refusal.Cite = extra[0].Line, "RFC 3264 §6"
		return refusal
	}
	e.policy, e.answer, e.slots = s.policy, answered.Text, slices.Clone(e.slots)
	if s.current != nil {
		e.deviations = deviations(changes(s.policy, reread(s.current.theirs()), answered, e.slots))
	}
	streams, found := e.view(offered, answered)
	if leavesNothing(streams) {
		return nothingUsable(ErrInvalidAnswer, streams)
	}
	if err := s.refuseIfStrict(ErrInvalidAnswer, found); err != nil {
		return err
	}
	for i := range streams {
		e.slots[i].rejected = streams[i].Rejected
	}
	s.current, s.pending = &e, nil
	return nil
}

// leavesNothing reports whether no stream is usable, although not all were ended with port 0.
func leavesNothing(streams []Stream) bool {
	failed := false
	for i := range streams {
		why := streams[i].obstacle()
		if why == nil {
			return false
		}
		failed = failed || streams[i].Local.Port != 0 && (why.Reason != RejectedByPeer || streams[i].Line == 0)
	}
	return failed
}
