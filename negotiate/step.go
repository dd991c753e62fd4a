package negotiate

import (
	"cmp"
	"math"
	"slices"

	"github.com/pion/sdp/v3"

	"github.com/sdpneg/sdpneg/internal/layout"
	"github.com/sdpneg/sdpneg/internal/protocol"
	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/policy"
)

// A step works out one offer or answer of ours. It leaves the session alone until it has succeeded.
type step struct {
	*Session
	before
	drafts  []draft
	scratch *scratch

	answering     bool
	offer         *sdptext.Description // that it answers
	layout        layout.Layout        // of that offer
	bundles       []*bundle
	allExtensions extensionIDs // of that offer, if they have been needed
	usedUfrag     string       // the host's, if this step takes it
	ports
	vacant int // no draft before this one is free for reuse
}

// A draft is one section of the description that a step writes.
type draft struct {
	slot
	index int
	media string // as the m= line spells it

	offered *sdptext.Section // what it answers; nil in an offer
	group   *sdptext.Section // the one view of a joined multicast stream

	protocol protocol.Protocol
	crypto   []cryptoLine
	fax      *policy.T38
	sctpPort uint16
	rtcp     Address // if the host names one

	mux, reducedSize  bool
	usesICE, usesDTLS bool
	peer              *layout.Transport // of the offer; nil in our own
	ice               *ICEAgent
	dtls              *ourDTLS

	mid     string
	bundle  *bundle // that it may join
	settled bool
	bundled bool // it has joined
	borrows bool // and uses the tag's transport

	msid       MSID
	extensions []Extension
	layers     []Layer

	wish       policy.Direction
	formats    []mediatype.Mapping
	eventsOnly bool // the offer, theirs or ours, lists nothing else
	attributes []sdp.Attribute

	was       *slot   // in the last exchange; nil for a new stream
	previous  *Stream // what that agreed; never nil
	renew     bool    // the host asks for a new SSRC and keys
	freshSSRC uint32  // drawn for this step, in case the stream needs one
}

// before is the last completed exchange, read again.
type before struct {
	ours, theirs *sdptext.Description // nil before the first
	streams      []Stream
	secured      []mediatype.Kind
	slots        []slot // with that exchange in their histories
}

func (s *Session) recall() (before, error) {
	if s.policy == nil || s.policy.CodecSet() == nil {
		return before{}, errNoPolicy()
	}
	if s.current == nil {
		return before{}, nil
	}
	b := before{ours: reread(s.current.ours()), theirs: reread(s.current.theirs()), slots: slices.Clone(s.current.slots)}
	b.secured = slices.Clone(s.current.secured)
	if s.current.weOffered {
		b.streams = s.current.view(b.ours, b.theirs)
	} else {
		b.streams = s.current.view(b.theirs, b.ours)
	}
	layouts := [...]layout.Layout{layout.Read(b.ours), layout.Read(b.theirs)}
	for i := range b.slots {
		sl := &b.slots[i]
		if sl.rejected != nil {
			// Whatever reuses the section is a new stream (RFC 3264 §8.1).
			*sl = slot{kind: sl.kind, proto: sl.proto, stub: sl.stub, rejected: disabledEarlier}
			continue
		}
		sl.dropped, sl.changed = nil, 0
		if b.streams[i].Encrypted && !slices.Contains(b.secured, sl.kind) {
			b.secured = append(b.secured, sl.kind)
		}
		sl.history = sl.history.With(entriesOf(s.policy, b.ours, i), true).With(entriesOf(s.policy, b.theirs, i), false)
		sl.extensionIDs = sl.extensionIDs.with(extensionsIn(&layouts[1], i)).with(extensionsIn(&layouts[0], i))
	}
	return b, nil
}

func errNoPolicy() error {
	return refuse(ErrHost, "the session has no policy: make one with policy.New")
}

var disabledEarlier = &Cause{Disabled, "the stream has port 0", "RFC 3264 §8.2"}

// entriesOf returns the payload types of one section, if it exists and has any.
func entriesOf(pol *policy.Policy, d *sdptext.Description, index int) []rtpmap.Entry {
	if index >= len(d.Sections) || !rtpmap.IsRTP(d.Sections[index].Proto) {
		return nil
	}
	entries, _ := rtpmap.Read(nil, &d.Sections[index], pol.CodecSet().Types())
	return entries
}

// newDraft starts a section from what its slot held, if anything.
func (st *step) newDraft(index int) (d draft) {
	st.begin(&d, index)
	return d
}

// begin is newDraft in place, for a zero draft.
func (st *step) begin(d *draft, index int) {
	d.index, d.wish, d.previous = index, st.wish(), noStream
	if index < len(st.slots) {
		d.slot = st.slots[index]
		d.media, d.was = string(d.kind), &st.slots[index]
		d.previous = &st.streams[index]
		if msids := d.previous.Source.MSIDs; len(msids) > 0 {
			d.msid = msids[0]
		}
	}
}

// mustEncrypt reports whether plain RTP would be a downgrade: the session has
// encrypted that kind of media, and this stream is not one that was plain beside it.
func (b *before) mustEncrypt(kind mediatype.Kind, previous *Stream) bool {
	wasPlain := previous.Rejected == nil && previous.Media == kind && !previous.Encrypted
	return !wasPlain && slices.Contains(b.secured, kind)
}

var noStream = &Stream{Rejected: disabledEarlier}

// direction returns the attribute to write (RFC 3264 §6.1, §6.2).
func (d *draft) direction() policy.Direction {
	switch {
	case d.group != nil:
		return directionOf(d.group)
	case d.offered != nil:
		return d.wish.And(directionOf(d.offered).Reverse())
	}
	return d.wish
}

func directionOf(s *sdptext.Section) policy.Direction {
	switch s.Direction {
	case sdptext.SendOnly:
		return policy.SendOnly
	case sdptext.RecvOnly:
		return policy.RecvOnly
	case sdptext.Inactive:
		return policy.Inactive
	default:
		return policy.SendRecv
	}
}

// side returns this end of the stream as the media types' rules see it.
func (d *draft) side() mediatype.Side {
	direction := d.direction().And(d.wish) // a group's attribute is not our wish
	idle := direction == policy.Inactive
	if idle {
		// RFC 3264 §6.1: list the formats as if the stream were active.
		direction = policy.SendRecv
		if d.offered != nil && d.group == nil && directionOf(d.offered) != policy.Inactive {
			direction = directionOf(d.offered).Reverse()
		}
	}
	return mediatype.Side{
		Sends: direction.Sends(), Receives: direction.Receives(), Idle: idle,
		Multicast: d.joined || d.address.IP.IsMulticast(), SSRC: d.ssrc,
	}
}

// settle completes a live draft: its transport, its formats and the host's edits.
// entries are those of the section that it answers.
func (st *step) settle(d *draft, entries []rtpmap.Entry) error {
	if err := st.connect(d); err != nil {
		return err
	}
	if err := st.choose(d, entries); err != nil || d.rejected != nil {
		return err
	}
	if st.host.onSection != nil {
		kept, err := st.consult(d)
		if err != nil || d.rejected != nil {
			return err
		}
		// The direction and the SSRC, which parameters depend on, may have changed.
		if err := st.choose(d, entries); err != nil || d.rejected != nil {
			return err
		}
		st.restrict(d, kept)
	}
	if err := st.checkConnection(d); err != nil || d.rejected != nil {
		return err
	}
	if d.isRTP() && d.group == nil {
		st.chooseExtensions(d)
		st.chooseLayers(d)
	}
	return st.drawKeys(d)
}

func (st *step) choose(d *draft, entries []rtpmap.Entry) error {
	if !d.isRTP() {
		return nil
	}
	if err := st.identify(d); err != nil {
		return err
	}
	if d.offered == nil && d.group == nil && d.address.IP.IsMulticast() && d.wish == st.wish() {
		d.wish = st.policy.Direction() // RFC 3264 §5.2: a hold would stop every participant receiving
	}
	d.formats, d.dropped = nil, nil
	if d.offered != nil {
		st.answerFormats(d, entries)
	} else {
		st.offerFormats(d)
	}
	return nil
}

// restrict keeps the formats that the host kept, in its order.
func (st *step) restrict(d *draft, kept []mediatype.Mapping) {
	if !d.isRTP() {
		return
	}
	place := func(m mediatype.Mapping) int {
		return slices.IndexFunc(kept, func(k mediatype.Mapping) bool { return k.PayloadType == m.PayloadType })
	}
	d.drop(&Cause{Reason: RefusedByHost, Detail: "the host removed it"}, func(m *mediatype.Mapping) bool { return place(*m) < 0 })
	slices.SortStableFunc(d.formats, func(a, b mediatype.Mapping) int { return cmp.Compare(place(a), place(b)) })
	if d.offered == nil {
		d.eventsOnly = !slices.ContainsFunc(d.formats, func(m mediatype.Mapping) bool { return m.Companion() != mediatype.PerClockOrAny })
	}
	if st.dropOrphans(d); d.rejected != nil {
		d.rejected = &Cause{Reason: RefusedByHost, Detail: "the host left it no codec"}
	}
}

func (d *draft) isRTP() bool { return d.protocol.Has(protocol.RTP) }

// stays reports whether the stream is where the last exchange left it. With ICE, c= does not say.
func (d *draft) stays() bool {
	return d.was != nil && d.was.rejected == nil && d.was.kind == d.kind && (d.was.address == d.address || d.usesICE) && !d.renew
}

// identify gives the stream its SSRC. A source that moves takes a new one (RFC 3550 §8.2).
func (st *step) identify(d *draft) error {
	if d.stays() && d.was.ssrc != 0 {
		d.ssrc = d.was.ssrc
		return nil
	}
	if d.freshSSRC == 0 {
		bits, err := st.random()
		if err != nil {
			return err
		}
		d.freshSSRC = max(uint32(bits&math.MaxUint32), 1)
	}
	d.ssrc = d.freshSSRC
	return nil
}

// exchange returns the slots that the drafts leave, without the texts.
func (st *step) exchange() *exchange {
	e := &exchange{policy: st.policy, at: st.host.at, secured: st.secured, slots: make([]slot, len(st.drafts))}
	e.hostUfrag = cmp.Or(st.usedUfrag, st.spentUfrag())
	if len(e.at) == 0 && st.current != nil {
		e.at = st.current.at
	}
	for i := range st.drafts {
		e.slots[i] = st.drafts[i].slot
	}
	return e
}
