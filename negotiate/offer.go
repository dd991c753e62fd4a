package negotiate

import (
	"slices"
	"strconv"

	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
)

// An Edit changes one stream in an offer. The zero Edit does nothing, so a first
// offer with only that has no streams (RFC 3264 §5).
type Edit struct {
	adds, targets, renews bool
	index                 int
	kind                  mediatype.Kind
}

// Add adds a stream, in the first section that an earlier exchange disabled or
// else at the end (RFC 3264 §8.1). Image adds fax, and Application data channels.
func Add(kind mediatype.Kind) Edit { return Edit{adds: true, kind: kind} }

// Remove disables the stream at an index. Its section stays, with port 0 (RFC 3264 §8.2).
func Remove(index int) Edit { return Edit{targets: true, index: index} }

// Replace puts another kind of media in the section at an index (RFC 3264 §8.3.3).
func Replace(index int, kind mediatype.Kind) Edit {
	return Edit{adds: true, targets: true, index: index, kind: kind}
}

// Renew gives the stream at an index a new SSRC and new keys, and restarts ICE on its transport.
func Renew(index int) Edit { return Edit{targets: true, renews: true, index: index} }

// Offer writes an offer, which is then pending until [Session.Accept] or
// [Session.Rollback].
//
// A first offer without edits has one section for each kind of media that has
// a codec; with edits, it has the sections that they add. A later offer has the
// session's sections, each with every codec of the policy, under the numbers
// that they had before.
func (s *Session) Offer(edits ...Edit) (*Description, error) {
	if s.pending != nil {
		return nil, &Error{Err: ErrOfferPending, Detail: "it must be answered or rolled back first", Cite: "RFC 3264 §4"}
	}
	previous, err := s.recall()
	if err != nil {
		return nil, err
	}
	st := step{Session: s, before: previous, scratch: newScratch()}
	defer st.scratch.release()
	if err := st.draftOffer(edits); err != nil {
		return nil, err
	}
	timing := &sdptext.Level{}
	if st.ours != nil {
		timing = &st.ours.Session
	}
	text, origin, err := st.write(timing, len(st.drafts))
	if err != nil {
		return nil, err
	}
	e := st.exchange()
	e.offer, e.weOffered = text, true
	s.origin, s.lastSent, s.pending = origin, text, e
	return &Description{text: text}, nil
}

func (st *step) draftOffer(edits []Edit) error {
	st.reservePorts()
	kinds := st.addable()
	for i := range st.slots {
		d := st.newDraft(i)
		if d.joined {
			d.group = &st.ours.Sections[i]
		}
		st.drafts = append(st.drafts, d)
	}
	if len(st.slots) == 0 && len(edits) == 0 {
		for _, kind := range st.kinds() {
			edits = append(edits, Add(kind))
		}
	}
	for _, edit := range edits {
		if err := st.apply(edit, kinds); err != nil {
			return err
		}
	}
	if st.policy.Bundle() {
		st.groupOwn()
	}
	return st.inOrder(st.offerSection)
}

func (st *step) offerSection(d *draft) error {
	if d.rejected == nil {
		st.offerTransport(d)
	}
	if d.rejected != nil {
		return nil
	}
	err := st.settle(d, nil)
	if len(d.formats) > 0 {
		d.stub = strconv.Itoa(int(d.formats[0].PayloadType))
	}
	return err
}

// kinds returns the kinds of media that have a codec: audio, video, and then the others.
func (s *Session) kinds() []mediatype.Kind {
	var kinds []mediatype.Kind
	for f := range s.policy.Formats() {
		if !f.IsCompanion() && !slices.Contains(kinds, f.Kind()) {
			kinds = append(kinds, f.Kind())
		}
	}
	slices.SortStableFunc(kinds, func(a, b mediatype.Kind) int {
		first := []mediatype.Kind{mediatype.Video, mediatype.Audio}
		return slices.Index(first, b) - slices.Index(first, a)
	})
	return kinds
}

// addable returns the kinds of media that a section of ours can have.
func (s *Session) addable() []mediatype.Kind {
	kinds := s.kinds()
	if hasFax(s.policy) {
		kinds = append(kinds, mediatype.Image)
	}
	if hasData(s.policy) && !slices.Contains(kinds, mediatype.Application) {
		kinds = append(kinds, mediatype.Application)
	}
	return kinds
}

var removedByHost = &Cause{Disabled, "we removed the stream", "RFC 3264 §8.2"}

func (st *step) apply(edit Edit, kinds []mediatype.Kind) error {
	index := edit.index
	switch {
	case !edit.adds && !edit.targets:
		return nil
	case edit.targets && (index < 0 || index >= len(st.slots)):
		return refuse(ErrHost, "the session has %d sections, and none at index %d", len(st.slots), index)
	case edit.renews:
		st.drafts[index].renew = true
		return nil
	case !edit.adds:
		d := &st.drafts[index]
		if d.proto == "" { // an earlier edit replaced it
			*d = st.newDraft(index)
		}
		d.rejected = removedByHost
		return nil
	case !slices.Contains(kinds, edit.kind):
		return refuse(ErrHost, "the policy has nothing to offer as %q", edit.kind)
	case !edit.targets:
		for st.vacant < len(st.drafts) && st.drafts[st.vacant].rejected != disabledEarlier {
			st.vacant++
		}
		if index = st.vacant; index == len(st.drafts) {
			st.drafts = append(st.drafts, st.newDraft(index))
		}
	}
	d := &st.drafts[index]
	if d.joined {
		d.address, d.joined, d.group = Address{}, false, nil
	}
	if d.kind != edit.kind || d.rejected != nil {
		d.proto, d.msid = "", MSID{} // the policy's, and not that of what was there
	}
	d.kind, d.media, d.stub, d.rejected = edit.kind, string(edit.kind), "0", nil
	return nil
}
