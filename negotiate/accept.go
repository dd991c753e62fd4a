package negotiate

import (
	"slices"

	"github.com/sdpneg/sdpneg/internal/revision"
)

// Accept completes our pending offer with the peer's answer. The same answer
// again, as a final response repeats it, is accepted and changes nothing. Another
// one gives [ErrNoOffer], which a SIP stack ignores (RFC 6337 §3.1.1).
//
// An answer that rejects every stream with port 0 is valid. One that has more
// sections than the offer, or leaves nothing usable in any other way, fails
// with [ErrInvalidAnswer]; the offer then stays pending.
func (s *Session) Accept(answer *Description) error {
	if s.pending == nil && s.repeats(answer) {
		s.current = s.current.after(s.Streams())
		return nil
	}
	e, err := s.complete(answer)
	if err == nil {
		s.current, s.pending, s.early = e, nil, nil
	}
	return err
}

// AcceptProvisional puts an answer in force while our offer stays pending, for
// early media: SDP in an unreliable 18x response, or a WebRTC pranswer. Further
// ones, the final [Session.Accept] or [Session.Rollback] replace it.
func (s *Session) AcceptProvisional(answer *Description) error {
	e, err := s.complete(answer)
	if err == nil {
		s.early = e
	}
	return err
}

func (s *Session) repeats(answer *Description) bool {
	return s.current != nil && s.current.weOffered && answer != nil && revision.Identical(reread(s.current.answer), answer.read())
}

// complete returns the pending exchange with its answer.
func (s *Session) complete(answer *Description) (*exchange, error) {
	if s.pending == nil {
		return nil, &Error{Err: ErrNoOffer}
	}
	if s.policy == nil {
		return nil, errNoPolicy()
	}
	answered, err := answer.usable(s.policy.Limits())
	if err != nil {
		return nil, err
	}
	e := *s.pending
	offered := reread(e.offer)
	if extra := answered.Sections[min(len(answered.Sections), len(offered.Sections)):]; len(extra) > 0 {
		refusal := refuse(ErrInvalidAnswer, "it has %d m= lines, and the offer %d", len(answered.Sections), len(offered.Sections))
		refusal.Line, refusal.Cite = extra[0].Line, "RFC 3264 §6"
		return nil, refusal
	}
	e.policy, e.answer, e.slots = s.policy, answered.Text, slices.Clone(e.slots)
	if s.current != nil {
		e.deviations = deviations(changes(s.policy, reread(s.current.theirs()), answered, e.slots))
	}
	streams := e.view(offered, answered)
	if leavesNothing(streams) {
		return nil, s.nothingUsable(ErrInvalidAnswer, streams)
	}
	if s.policy.Strict() {
		if err := s.refuseIfStrict(ErrInvalidAnswer, e.peerDeviations(offered, answered)); err != nil {
			return nil, err
		}
	}
	for i := range streams {
		if e.slots[i].rejected = streams[i].Rejected; streams[i].Bundled {
			e.slots[i].address = e.slots[streams[i].TransportIndex].address
		}
	}
	e.markChanges(s.Streams(), streams)
	return &e, nil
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
