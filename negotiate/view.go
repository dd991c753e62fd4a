package negotiate

import (
	"cmp"
	"slices"

	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/policy"
)

func pairingFor(pol *policy.Policy, offer, answer *sdptext.Description, we role) *pairing {
	p := &pairing{sides: [2]*sdptext.Description{offer, answer}, codecs: pol.CodecSet(), answerOrder: we == answerer}
	p.limits[we] = pol
	return p
}

// streams is view for an exchange whose texts have not been read.
func (e *exchange) streams() []Stream {
	if e == nil {
		return nil
	}
	return e.view(reread(e.offer), reread(e.answer))
}

// pairing returns the exchange ready to be read, and our role in it.
func (e *exchange) pairing(offer, answer *sdptext.Description) (*pairing, role) {
	we := answerer
	if e.weOffered {
		we = offerer
	}
	p := pairingFor(e.policy, offer, answer, we)
	p.slots = e.slots
	return p, we
}

// view returns an exchange as our side sees it.
func (e *exchange) view(offer, answer *sdptext.Description) []Stream {
	p, we := e.pairing(offer, answer)
	streams := p.read()[we]
	for i := range e.slots {
		sl := &e.slots[i]
		if i >= len(streams) {
			streams = append(streams, Stream{Index: i, Media: sl.kind, Protocol: sl.proto, Direction: policy.Inactive})
		}
		if we == answerer && (sl.rejected == nil || sl.rejected.Reason == NoCommonFormat || len(sl.dropped) > 0) {
			explainDrops(e.policy, &streams[i], entriesOf(e.policy, offer, i), sl)
		}
		sl.annotate(&streams[i])
	}
	return streams
}

// peerDeviations returns where the peer's half of an exchange departs from the RFCs.
func (e *exchange) peerDeviations(offer, answer *sdptext.Description) []Deviation {
	p, we := e.pairing(offer, answer)
	p.read()
	found := append(p.deviationsOf(we.other()), e.deviations...)
	slices.SortStableFunc(found, func(a, b Deviation) int { return cmp.Compare(a.Line, b.Line) })
	// A remapped number may conflict with both the offer and the history.
	return slices.CompactFunc(found, func(a, b Deviation) bool { return a.Rule == b.Rule && a.Message == b.Message && a.Line == b.Line })
}

// annotate adds to a stream what only our own state knows.
func (sl *slot) annotate(stream *Stream) {
	stream.Send.SSRC, stream.Changed = sl.ssrc, sl.changed
	if slices.ContainsFunc(stream.Formats, retransmits) {
		stream.Send.RepairSSRC = repairSSRC(sl.ssrc)
	}
	if !stream.Local.reachable() && sl.rejected == nil && stream.ICE == nil {
		// Old-style hold hides our address.
		if stream.Local = sl.address; !stream.RTCP.Local.reachable() {
			stream.RTCP.Local.IP, stream.RTCP.Local.Name = sl.address.IP, sl.address.Name
		}
	}
	if sl.rejected != nil {
		cause := *sl.rejected
		stream.Rejected = &cause
	}
	for _, d := range sl.dropped {
		if d.payloadType < 0 {
			stream.Dropped = append(stream.Dropped, Drop{d.payloadType, d.format, *d.cause})
		}
	}
}

// explainDrops lists each offered format that the stream lacks, with the reason that we had.
func explainDrops(pol *policy.Policy, stream *Stream, offered []rtpmap.Entry, sl *slot) {
	var kept [128]bool
	for _, m := range stream.Formats {
		kept[m.PayloadType] = true
	}
	stream.Dropped = slices.DeleteFunc(stream.Dropped, func(d Drop) bool { return !kept[d.PayloadType] })
	for _, e := range offered {
		at := slices.IndexFunc(sl.dropped, func(d dropped) bool { return d.payloadType == int(e.PayloadType) })
		switch {
		case kept[e.PayloadType]:
		case at >= 0:
			stream.Dropped = append(stream.Dropped, newDrop(e.Mapping, sl.dropped[at].cause))
		case e.Fault != nil:
			stream.Dropped = append(stream.Dropped, newDrop(e.Mapping, causeOfFinding(InvalidFormat, *e.Fault)))
		default:
			stream.Dropped = append(stream.Dropped, newDrop(e.Mapping, notListed(pol, e.Format, stream.Media)))
		}
	}
}

// notListed says how the policy lacks a format.
func notListed(pol *policy.Policy, offered mediatype.Format, kind mediatype.Kind) *Cause {
	var others []mediatype.Format
	absent := &Cause{Reason: NotInPolicy, Detail: "the policy does not list it"}
	for _, local := range pol.Named(offered.Name) {
		if !local.Fits(kind) {
			absent = because(NotInPolicy, "", "the policy has it as %s, not as %s", local.Kind(), kind)
		} else if !local.Same(offered) {
			others = append(others, local)
		}
	}
	if len(others) == 0 {
		return absent
	}
	if _, err := offered.Offer(mediatype.Side{}); err != nil {
		return causeOfError(OtherConfiguration, err) // no policy can have it
	}
	t, _ := offered.Type()
	cite := cmp.Or(t.AnswerCite, "RFC 3264 §6.1")
	if len(others) == 1 {
		return because(OtherConfiguration, cite, "the policy has only %s", others[0])
	}
	nearest := slices.MaxFunc(others, func(a, b mediatype.Format) int { return a.Affinity(offered) - b.Affinity(offered) })
	return because(OtherConfiguration, cite, "the policy has %d other configurations, such as %s", len(others), nearest)
}

// forgetPeer clears what a pending offer, read as its own answer, seems to say about the peer.
func (s *Stream) forgetPeer() {
	s.Line, s.Peer, s.RTCP.Peer, s.PeerAttributes, s.PeerSource = 0, Address{}, Address{}, nil, Source{}
	s.Direction, s.Send.Formats, s.Receive.SSRC, s.Receive.RepairSSRC = s.Direction.And(policy.RecvOnly), nil, 0, 0
	if s.ICE != nil {
		s.ICE.Peer = ICEAgent{}
	}
	if s.DTLS != nil {
		s.DTLS.Peer = nil
	}
}
