package negotiate

import (
	"cmp"
	"math"
	"net/netip"
	"slices"

	"github.com/pion/sdp/v3"

	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/policy"
)

// A step works out one offer or answer of ours. It leaves the session alone until send.
type step struct {
	*Session
	before
	drafts []draft

	taken    map[uint16]bool // ports that earlier exchanges gave to streams
	nextPort int             // where the search for a free one goes on
}

// A draft is one section of the description that a step writes.
type draft struct {
	slot
	index int
	media string // as the m= line spells it

	offered *sdptext.Section // what it answers; nil in an offer
	group   *sdptext.Section // the one view of a joined multicast stream

	wish       policy.Direction
	formats    []mediatype.Mapping
	attributes []sdp.Attribute

	established Address // to which the SSRC belongs; invalid if there is none yet
}

// before is the last completed exchange, read again.
type before struct {
	ours, theirs *sdptext.Description // nil before the first
	slots        []slot               // with that exchange in their histories
}

func (s *Session) recall() (before, error) {
	if s.policy == nil {
		return before{}, errNoPolicy()
	}
	if s.current == nil {
		return before{}, nil
	}
	b := before{reread(s.current.ours()), reread(s.current.theirs()), slices.Clone(s.current.slots)}
	for i := range b.slots {
		sl := &b.slots[i]
		if sl.rejected != nil {
			// Whatever reuses the section is a new stream (RFC 3264 §8.1).
			*sl = slot{kind: sl.kind, proto: sl.proto, stub: sl.stub, rejected: disabledEarlier}
			continue
		}
		sl.dropped = nil
		sl.history = sl.history.With(s.entries(b.ours, i), true).With(s.entries(b.theirs, i), false)
	}
	return b, nil
}

func errNoPolicy() error { return refuse(ErrHost, "the session has no policy") }

var disabledEarlier = &Cause{Disabled, "the stream has port 0", "RFC 3264 §8.2"}

// entries returns the payload types of one section, if it exists and has any.
func (s *Session) entries(d *sdptext.Description, index int) []rtpmap.Entry {
	if index >= len(d.Sections) || !rtpmap.IsRTP(d.Sections[index].Proto) {
		return nil
	}
	entries, _ := rtpmap.Read(nil, &d.Sections[index], s.policy.Codecs().Types())
	return entries
}

// newDraft starts a section from what its slot held, if anything.
func (st *step) newDraft(index int) draft {
	d := draft{index: index, wish: st.policy.Direction()}
	if index < len(st.slots) {
		d.slot = st.slots[index]
		d.media, d.established = string(d.kind), d.address
	}
	return d
}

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
	direction := d.direction()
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

// settle completes a live draft: its formats, the host's edits and its address.
// entries are those of the section that it answers.
func (st *step) settle(d *draft, entries []rtpmap.Entry) error {
	if err := st.choose(d, entries); err != nil || d.rejected != nil {
		return err
	}
	if st.host.onSection != nil {
		kept, err := st.consult(d)
		if err != nil || d.rejected != nil {
			return err
		}
		// The direction and the SSRC, which parameters depend on, may have changed.
		if err := st.choose(d, entries); err != nil {
			return err
		}
		st.restrict(d, kept)
	}
	return st.checkAddress(d)
}

func (st *step) choose(d *draft, entries []rtpmap.Entry) error {
	if d.ssrc == 0 || d.address != d.established {
		// RFC 3550 §8.2: a source that moves takes a new SSRC.
		bits, err := st.random()
		if err != nil {
			return err
		}
		d.ssrc, d.established = max(uint32(bits&math.MaxUint32), 1), d.address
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
	place := func(m mediatype.Mapping) int {
		return slices.IndexFunc(kept, func(k mediatype.Mapping) bool { return k.PayloadType == m.PayloadType })
	}
	d.drop(&Cause{Reason: RefusedByHost, Detail: "the host removed it"}, func(m mediatype.Mapping) bool { return place(m) < 0 })
	slices.SortStableFunc(d.formats, func(a, b mediatype.Mapping) int { return cmp.Compare(place(a), place(b)) })
	st.dropOrphans(d)
}

// locate proposes our address: the one that the stream has, or else one from
// At in the family that it needs.
func (st *step) locate(d *draft) {
	fits := func(ip netip.Addr) bool {
		return d.offered == nil || ip.Is6() == d.offered.Connection.IPv6 && !ip.IsMulticast()
	}
	if d.address.IsValid() && fits(d.address.IP) && !st.moved() {
		return
	}
	d.address = Address{}
	for _, at := range st.host.at {
		if fits(at.Addr()) {
			d.address = Address{IP: at.Addr(), Port: st.freePort(int(at.Port()))}
			return
		}
	}
}

// moved reports whether the host has given other addresses since the last exchange.
func (st *step) moved() bool {
	return st.current != nil && len(st.host.at) > 0 && !slices.Equal(st.current.at, st.host.at)
}

// freePort returns base, or the next even port that no stream has, or 0.
func (st *step) freePort(base int) uint16 {
	if st.taken == nil && len(st.slots) > 0 && !st.moved() {
		st.taken = make(map[uint16]bool, len(st.slots))
		for i := range st.slots {
			st.taken[st.slots[i].address.Port] = true
		}
	}
	for port := max(base, st.nextPort); base != 0 && port <= math.MaxUint16; port = (port + 2) &^ 1 {
		if !st.taken[uint16(port)] {
			return uint16(port)
		}
	}
	return 0
}

// checkAddress takes the draft's address for good, or rejects the section for want of one.
func (st *step) checkAddress(d *draft) error {
	a := &d.address
	switch {
	case d.rejected != nil || d.joined:
	case !a.IsValid() && (d.offered == nil || len(st.host.at) == 0 && st.host.onSection == nil):
		return refuse(ErrHost, "section %d has no local address and port: give them with At or OnSection", d.index)
	case !a.IsValid():
		d.rejected = because(NoAddress, "RFC 6157 §4.1", "we have no %s address and port for it", familyName(d.offered.Connection.IPv6))
	case !a.writable():
		return refuse(ErrHost, "section %d: %q is not a host name", d.index, a.Name)
	case d.offered != nil && a.IP.IsMulticast():
		return refuse(ErrHost, "section %d: a unicast stream cannot be answered with the group %s", d.index, a.IP)
	case d.offered != nil && a.IP.Is6() != d.offered.Connection.IPv6:
		d.rejected = because(NoAddress, "RFC 6157 §4.1", "it is offered on %s, and our address is %s", familyName(!a.IP.Is6()), familyName(a.IP.Is6()))
	case !st.taken[a.Port]:
		st.nextPort = max(st.nextPort, (int(a.Port)+2)&^1)
	}
	return nil
}

// exchange returns the slots that the drafts leave, without the texts.
func (st *step) exchange() *exchange {
	e := &exchange{at: st.host.at, slots: make([]slot, len(st.drafts))}
	if len(e.at) == 0 && st.current != nil {
		e.at = st.current.at
	}
	for i := range st.drafts {
		e.slots[i] = st.drafts[i].slot
	}
	return e
}
