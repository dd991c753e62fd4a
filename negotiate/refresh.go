package negotiate

import (
	"slices"
	"strings"
)

// Refresh offers our last agreed description again, unchanged, as a session
// timer needs (RFC 3264 §8). Like any offer, it is pending until
// [Session.Accept] or [Session.Rollback]. Before the first exchange it is
// [Session.Offer].
func (s *Session) Refresh() (*Description, error) {
	if s.pending != nil || s.current == nil {
		return s.Offer()
	}
	previous, err := s.recall()
	if err != nil {
		return nil, err
	}
	e := *s.current
	e.answer, e.weOffered, e.deviations, e.secured = "", true, nil, previous.secured
	e.slots = slices.Clone(e.slots[:len(previous.ours.Sections)])
	for i := range e.slots {
		sl := &e.slots[i]
		sl.extensionIDs = previous.slots[i].extensionIDs
		sl.history, sl.secured, sl.dropped, sl.changed = previous.slots[i].history, previous.mustEncrypt(sl.kind, &previous.streams[i]), nil, 0
		if sl.rejected = nil; isDisabled(&previous.ours.Sections[i]) {
			sl.rejected = disabledEarlier
		}
	}
	_, body, _ := strings.Cut(s.current.ours(), "\r\ns=")
	e.offer, s.origin = s.seal(s.origin, text("s="+body))
	s.lastSent, s.pending = e.offer, &e
	return &Description{text: e.offer}, nil
}
