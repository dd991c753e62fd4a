package negotiate

import (
	"cmp"
	"slices"

	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/policy"
)

// dropped is a reason that the texts of an exchange do not show. Those that
// they do show, such as an illegal value, are worked out when the host asks.
type dropped struct {
	payloadType int
	format      string // only if it is in neither text
	cause       *Cause
}

// answerFormats keeps each offered format that the policy can answer, with the offer's number.
func (st *step) answerFormats(d *draft, entries []rtpmap.Entry) {
	side := d.side()
	d.eventsOnly = listsOnlyEvents(entries)
	var ranks [128]int32
	d.formats = st.scratch.takeFormats(len(entries))
	for i := range entries {
		e := &entries[i]
		if e.Fault != nil {
			continue
		}
		if d.mux && collidesWithRTCP(e.PayloadType) {
			d.dropped = append(d.dropped, dropped{payloadType: int(e.PayloadType), cause: looksLikeRTCP})
			continue
		}
		answered, rank, cause := st.answerFormat(d, &e.Format, side)
		if rank >= 0 {
			ranks[e.PayloadType] = int32(rank)
			d.formats = append(d.formats, mediatype.Mapping{PayloadType: e.PayloadType, Format: answered})
		} else if cause != nil {
			d.dropped = append(d.dropped, dropped{payloadType: int(e.PayloadType), cause: cause})
		}
	}
	if st.policy.Order() == policy.OurOrder {
		slices.SortStableFunc(d.formats, func(a, b mediatype.Mapping) int {
			return cmp.Compare(ranks[a.PayloadType], ranks[b.PayloadType])
		})
	}
	if d.borrows {
		d.dropClashes()
	}
	if st.policy.Has(policy.SingleCodec) && hasPrimary(d.formats) {
		keep := d.formats[slices.IndexFunc(d.formats, isPrimary)].PayloadType
		d.drop(notPreferred, func(m *mediatype.Mapping) bool { return !m.IsCompanion() && m.PayloadType != keep })
	}
	st.dropOrphans(d)
}

var notPreferred = &Cause{Reason: NotPreferred, Detail: "the policy answers with one codec only"}

// answerFormat answers with the policy's closest format that works, and gives
// its rank. The rank is -1 if there is none; the cause is nil if none was even tried.
func (st *step) answerFormat(d *draft, offered *mediatype.Format, side mediatype.Side) (answered mediatype.Format, rank int, cause *Cause) {
	var chosen mediatype.Format
	rank = -1
	for r, local := range st.policy.Named(offered.Name) {
		if local.ClockRate == 0 {
			local.ClockRate, local.Channels = offered.ClockRate, offered.Channels
		}
		if !local.Fits(d.kind) || !local.Same(*offered) || rank >= 0 && local.Affinity(*offered) <= chosen.Affinity(*offered) {
			continue
		}
		f, why := st.tryFormat(d, &local, offered, side)
		if why == nil && local.Params == offered.Params {
			return f, r, nil // none can be closer
		}
		if why == nil {
			answered, rank, chosen = f, r, local
		}
		cause = cmp.Or(cause, why)
	}
	return answered, rank, cause
}

func (st *step) tryFormat(d *draft, local, offered *mediatype.Format, side mediatype.Side) (mediatype.Format, *Cause) {
	answered, err := local.Answer(*offered, side)
	if err != nil {
		return answered, causeOfError(Incompatible, err)
	}
	if side.Sends && !answered.IsCompanion() && answered.Kind() == mediatype.Audio { // nothing else is bound to a packet time
		sent := mediatype.Pair{Offered: *offered, Answered: answered, Multicast: side.Multicast}.AnswererSends()
		if _, err := sent.Plan(pathTo(d.offered, st.policy, sent.Name, d.trailer())); err != nil {
			return answered, causeOfError(CannotSend, err)
		}
	}
	return answered, nil
}

// trailer returns the octets that SRTP adds to each packet.
func (d *draft) trailer() int {
	if d.usesDTLS {
		return longestTag
	}
	if len(d.crypto) == 0 {
		return 0
	}
	_, _, tag := d.crypto[0].suite.Sizes()
	return tag
}

// offerFormats lists the policy's codecs for the section, and then their companions.
func (st *step) offerFormats(d *draft) {
	if d.group != nil {
		// RFC 3264 §6.2: the group has one view, which we do not change.
		for _, e := range entriesOf(st.policy, st.ours, d.index) {
			d.formats = append(d.formats, e.Mapping)
		}
		return
	}
	history := d.history
	if d.bundle != nil {
		history = d.bundle.numbers.Merge(history)
	}
	numbers := rtpmap.NewAllocator(history, d.mux)
	var companions []mediatype.Format
	for f := range st.policy.Formats() {
		if f.IsCompanion() && f.Fits(d.kind) && (f.Companion() != mediatype.WrapsEach || f.Kind() == d.kind) {
			companions = append(companions, f)
		}
	}
	// A codec's companions are numbered right after it, so that the preferred
	// ones stay within 96 to 127, which some phones insist on.
	for f := range st.policy.Formats() {
		if f.IsCompanion() || !d.offers(f) || !d.list(f, numbers) {
			continue
		}
		primary := d.formats[len(d.formats)-1]
		for _, companion := range companions {
			if form, ok := d.companionFor(companion, primary); ok {
				d.list(form, numbers)
			}
		}
	}
	slices.SortStableFunc(d.formats, func(a, b mediatype.Mapping) int { return cmp.Compare(a.Companion(), b.Companion()) })
	if d.previous.ICE != nil && d.mid != "" {
		keepOrder(d.formats, d.previous.Formats)
	}
	st.dropOrphans(d)
}

// keepOrder puts first the formats of the last answer, in its order, or a
// browser would switch codecs in mid-call (RFC 9429 §5.2.2).
func keepOrder(formats, answered []mediatype.Mapping) {
	var places [128]int
	for _, m := range formats {
		places[m.PayloadType] = slices.IndexFunc(answered, func(a mediatype.Mapping) bool {
			return a.Same(m.Format) && (a.PayloadType == m.PayloadType || !m.IsCompanion())
		})
		if places[m.PayloadType] < 0 {
			places[m.PayloadType] = len(answered)
		}
	}
	slices.SortStableFunc(formats, func(a, b mediatype.Mapping) int { return places[a.PayloadType] - places[b.PayloadType] })
}

var noNumberLeft = &Cause{NoPayloadType, "the stream has used every payload type number", "RFC 3264 §8.3.2"}

// list adds a format to an offer, or notes why not.
func (d *draft) list(f mediatype.Format, numbers *rtpmap.Allocator) bool {
	stated, err := f.Offer(d.side())
	if err != nil {
		d.dropped = append(d.dropped, dropped{-1, f.String(), causeOfError(Incompatible, err)})
		return false
	}
	number, ok := numbers.Number(stated)
	if !ok {
		d.dropped = append(d.dropped, dropped{-1, f.String(), noNumberLeft})
		return false
	}
	d.formats = append(d.formats, mediatype.Mapping{PayloadType: number, Format: stated})
	return true
}

// offers reports whether a codec belongs in the section: by its kind, or because it was agreed there before.
func (d *draft) offers(f mediatype.Format) bool {
	return f.Kind() == d.kind || f.Fits(d.kind) && slices.ContainsFunc(d.history, func(b rtpmap.Binding) bool { return b.Ours && b.Same(f) })
}
