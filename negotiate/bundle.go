package negotiate

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/sdpneg/sdpneg/internal/layout"
	"github.com/sdpneg/sdpneg/internal/protocol"
	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
)

// A bundle is a BUNDLE group of the description that a step writes (RFC 9143).
type bundle struct {
	members []*draft // that may join, in the order in which they may become the tag
	tag     *draft   // the first that did; its transport is the group's
	was     *Stream  // a member as the last exchange bundled it; nil for a new group

	// The group is one RTP session, with one space of numbers (§9.1).
	numbers    rtpmap.History
	extensions extensionIDs
	answered   []*mediatype.Mapping // by the members so far, one for each number
}

func (b *bundle) add(d *draft) {
	d.bundle, b.members = b, append(b.members, d)
	if b.was == nil && d.previous.Bundled {
		b.was = d.previous
	}
}

// inOrder calls settle for each draft, taking the members of a group together, so that its tag comes first.
func (st *step) inOrder(settle func(*draft) error) error {
	for i := range st.drafts {
		d := &st.drafts[i]
		if d.bundle == nil {
			if err := settle(d); err != nil {
				return err
			}
		} else if b := d.bundle; !d.settled {
			for _, member := range b.members {
				if err := settle(member); err != nil {
					return err
				}
				member.settled = true
				b.admit(member)
			}
		}
	}
	return nil
}

// admit puts a settled draft in the group, if it is live and can share the transport.
func (b *bundle) admit(d *draft) {
	if d.bundled = d.rejected == nil && d.canShare(b.tag); !d.bundled {
		return
	}
	b.tag = cmp.Or(b.tag, d)
	if d.offered == nil {
		b.numbers, b.extensions = b.numbers.WithOurs(d.formats), b.extensions.with(d.extensions)
		return
	}
	b.answered = slices.Grow(b.answered, len(d.formats))
	for i := range d.formats {
		if m := &d.formats[i]; b.answeredAs(m.PayloadType) == nil {
			b.answered = append(b.answered, m)
		}
	}
}

func (b *bundle) answeredAs(payloadType uint8) *mediatype.Mapping {
	for _, m := range b.answered {
		if m.PayloadType == payloadType {
			return m
		}
	}
	return nil
}

var numberInUse = &Cause{NoPayloadType, "another section of the BUNDLE group has its number for another format", "RFC 9143 §9.1.1"}

// dropClashes drops the offered formats whose numbers mean something else in the
// group, unless no codec would be left. The mid then still tells the packets apart.
func (d *draft) dropClashes() {
	clashes := func(m *mediatype.Mapping) bool {
		other := d.bundle.answeredAs(m.PayloadType)
		return other != nil && (!other.Same(m.Format) || m.IsCompanion() && other.Params != m.Params)
	}
	for i := range d.formats {
		if m := &d.formats[i]; !m.IsCompanion() && !clashes(m) {
			d.drop(numberInUse, clashes)
			return
		}
	}
}

// canShare reports whether a draft can travel on the transport of tag, or on a new one if that is nil.
func (d *draft) canShare(tag *draft) bool {
	alike := tag == nil || d.usesDTLS == tag.usesDTLS && d.usesICE == tag.usesICE
	return alike && d.protocol&(protocol.RTP|protocol.SCTP) != 0 && d.crypto == nil && !d.joined
}

// groupOffered finds the groups of the offer that is being answered.
func (st *step) groupOffered() {
	if !st.checkMids() {
		return
	}
	for _, group := range st.layout.Groups {
		b := &bundle{members: make([]*draft, 0, len(group.Members))}
		// §7.3.1: only a section with a port of its own can become the tag.
		for _, hasPort := range [...]bool{true, false} {
			for _, i := range group.Members {
				if d := &st.drafts[i]; !isDisabled(d.offered) && hasPort == (d.offered.Port != 0) {
					b.add(d)
				}
			}
		}
		st.bundles = append(st.bundles, b)
	}
}

// checkMids rejects a section that repeats a mid. It reports false if a live one
// has none, since nothing may then be grouped (RFC 5888 §6).
func (st *step) checkMids() bool {
	seen, named := map[string]bool{}, true
	for i := range st.offer.Sections {
		d := &st.drafts[i]
		switch {
		case d.mid == "" && !isDisabled(d.offered):
			named = false
		case d.mid != "" && seen[d.mid]:
			d.rejected, d.mid = cmp.Or(d.rejected, repeatedMid), ""
		}
		seen[d.mid] = true
	}
	return named
}

var (
	repeatedMid = &Cause{NoTransport, "an earlier section has the same mid", "RFC 5888 §4"}
	noTag       = &Cause{NoTransport, "it is bundle-only, and no section that could carry it is accepted", "RFC 9143 §7.3.1"}
	tagRejected = &Cause{NoTransport, "the tagged section of its BUNDLE group is rejected", "RFC 9143 §7.3.3"}
)

// bundleObstacle returns why an offered section has no transport in its group, or nil.
func (d *draft) bundleObstacle() *Cause {
	b := d.bundle
	if d.offered.Port == 0 && (b == nil || b.tag == nil || !d.canShare(b.tag)) {
		return noTag
	}
	if b == nil || b.was == nil || b.tag != nil {
		return nil
	}
	// Once a group exists, an answer cannot move its tag, unless it did so when it first saw that section.
	if first := b.members[0]; first != d && (first.previous.Rejected == nil || first.previous.Mid != first.mid) {
		return tagRejected
	}
	return nil
}

// groupOwn gives the new sections of our offer their mids, and puts them in the
// session's first group, or in a new one. A section that was not bundled stays out.
func (st *step) groupOwn() {
	byTag, nextMid := map[int]*bundle{}, st.unusedMid()
	var added, unnamed []*draft
	for i := range st.drafts {
		d := &st.drafts[i]
		if i < len(st.slots) && i < len(st.ours.Sections) {
			d.mid = layout.Mid(&st.ours.Sections[i])
		}
		switch {
		case d.rejected != nil:
		case d.previous.Rejected != nil:
			// RFC 9429 §5.2.2: a recycled section takes a new mid.
			d.mid, nextMid = strconv.Itoa(nextMid), nextMid+1
			added = append(added, d)
		case d.mid == "":
			unnamed = append(unnamed, d)
		case d.previous.Bundled:
			if byTag[d.previous.TransportIndex] == nil {
				byTag[d.previous.TransportIndex] = &bundle{}
				st.bundles = append(st.bundles, byTag[d.previous.TransportIndex])
			}
			b := byTag[d.previous.TransportIndex]
			b.add(d)
			b.numbers, b.extensions = b.numbers.Merge(d.history), b.extensions.with(d.extensionIDs)
		}
	}
	if len(st.bundles) == 0 && len(added) == 0 {
		return
	}
	for _, d := range unnamed { // RFC 5888 §6: beside a group, every section has a mid
		d.mid, nextMid = strconv.Itoa(nextMid), nextMid+1
	}
	if len(st.bundles) == 0 {
		st.bundles = append(st.bundles, &bundle{})
	}
	for _, d := range added {
		st.bundles[0].add(d)
	}
	// Any member may be the tag (§7.5), but Chromium fails unless it is the first.
	slices.SortFunc(st.bundles[0].members, func(a, b *draft) int { return a.index - b.index })
}

// unusedMid returns a number above every mid of the session.
func (st *step) unusedMid() int {
	next := 0
	for i := range st.streams {
		if n, err := strconv.ParseUint(st.streams[i].Mid, 10, 30); err == nil {
			next = max(next, int(n)+1)
		}
	}
	return next
}

// groups writes the session-level lines of BUNDLE, ICE and extmap.
func (t text) groups(st *step) text {
	for _, b := range st.bundles {
		if b.tag == nil {
			continue
		}
		t = t.add("a=group:BUNDLE")
		for _, d := range b.members {
			if d.bundled {
				t = t.add(" ").add(d.mid)
			}
		}
		t = t.end()
	}
	lite, extends := false, false
	for i := range st.drafts {
		if d := &st.drafts[i]; d.rejected == nil {
			lite, extends = lite || d.ice != nil && d.ice.Lite, extends || len(d.extensions) > 0
		}
	}
	if lite {
		t = t.add("a=ice-lite\r\n")
	}
	if extends && st.offer != nil && st.offer.Session.Has(sdptext.ExtMapAllowMixed) {
		t = t.add("a=extmap-allow-mixed\r\n") // RFC 8285 §6
	}
	return t
}

func (t text) mid(d *draft) text {
	if d.mid == "" {
		return t
	}
	return t.add("a=mid:").add(d.mid).end()
}

// takeMid keeps the offered mid. Under another one, the section is a new stream.
func (d *draft) takeMid() {
	d.mid = layout.Mid(d.offered)
	if d.previous.Rejected == nil && d.previous.Mid != "" && d.mid != "" && d.previous.Mid != d.mid {
		d.history, d.extensionIDs, d.was = nil, nil, nil
	}
}
