package negotiate

import (
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/protocol"
	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/internal/t38"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/policy"
)

// Mirror returns the policy with which a B2BUA stands in, on one leg, for the
// peer of the other, so that media can pass without transcoding. It has that
// peer's codecs in its order and with its parameters, and the direction, packet
// times and bandwidths of its offer. base chooses which media types may pass,
// and supplies everything else. Each leg has its own payload type numbers.
//
// It fails with [ErrNotAcceptable] if no codec may pass.
func Mirror(base *policy.Policy, offer *Description) (*policy.Policy, error) {
	if base == nil {
		return nil, errNoPolicy()
	}
	peer, err := offer.usable(base.Limits())
	if err != nil {
		return nil, err
	}
	return mirror(base, peer, nil)
}

// Mirror is the function [Mirror] for what the session has agreed with its
// peer. With it, a B2BUA answers the first leg once the second has answered.
func (s *Session) Mirror(base *policy.Policy) (*policy.Policy, error) {
	if base == nil {
		return nil, errNoPolicy()
	}
	if s.latest() == nil {
		return nil, refuse(ErrHost, "nothing is agreed yet")
	}
	return mirror(base, reread(s.latest().theirs()), s.Streams())
}

// mirror takes the formats of the peer that are among the agreed ones, or all if agreed is nil.
func mirror(base *policy.Policy, peer *sdptext.Description, agreed []Stream) (*policy.Policy, error) {
	var specs []string
	var opts []policy.Option
	var seen []mediatype.Kind
	fax := false
	for i := range peer.Sections {
		section := &peer.Sections[i]
		if isDisabled(section) || agreed != nil && agreed[i].Rejected != nil {
			continue
		}
		kind, had := kindOf(section), len(specs)
		if ours, on := base.Fax(); on && protocol.Parse(section.Proto) == protocol.UDPTL {
			opts, fax = append(opts, policy.Fax(mirroredFax(t38.Read(section), ours))), true
		}
		for _, e := range entriesOf(base, peer, i) {
			isAgreed := agreed == nil || slices.ContainsFunc(agreed[i].Formats, func(m mediatype.Mapping) bool { return m.Same(e.Format) })
			if spec := mirrored(base, &e, kind); isAgreed && spec != "" && !slices.Contains(specs, spec) && len(specs) < mostMirrored {
				specs = append(specs, spec)
			}
		}
		if len(specs) > had && !slices.Contains(seen, kind) {
			opts = append(opts, limitsOf(section, len(seen) == 0)...)
			seen = append(seen, kind)
		}
	}
	if len(specs) > 0 || !fax {
		opts = append(opts, policy.Codecs(specs...), policy.Prefer(policy.OurOrder))
	}
	pol, err := base.With(opts...)
	if err != nil {
		return nil, &Error{Err: ErrNotAcceptable, Detail: "the peer has no codec that may pass: " + err.Error(), warning: 305}
	}
	return pol, nil
}

// mirroredFax returns what both the peer and we can do, with the peer's sizes.
func mirroredFax(peer, ours policy.T38) policy.T38 {
	const mostSize, leastBitRate = 65535, 2400
	both := t38.Agree(peer, ours)
	both.MaxBitRate = max(both.MaxBitRate, leastBitRate)
	both.MaxBuffer, both.MaxDatagram = min(peer.MaxBuffer, mostSize), min(peer.MaxDatagram, mostSize)
	return both
}

// mostMirrored keeps a policy within the payload type numbers.
const mostMirrored = 64

// mirrored returns the spec of a peer's format, or "" if base does not let it pass.
func mirrored(base *policy.Policy, e *rtpmap.Entry, kind mediatype.Kind) string {
	listed := false
	for _, f := range base.Named(e.Name) {
		listed = listed || f.Fits(kind)
	}
	if e.Fault != nil || !listed {
		return ""
	}
	t, known := e.Type()
	spec := string(e.AppendEncoding(nil))
	switch {
	case e.Companion() >= mediatype.WrapsFirst:
		return e.Name // the session numbers what it carries
	case !known || kind != e.Kind():
		spec = string(kind) + "/" + spec
	}
	for name, value := range e.Params.All() {
		if t.OpenParams || slices.ContainsFunc(t.Params, func(p mediatype.Param) bool { return strings.EqualFold(p.Grammar.Key(), name) }) {
			spec += ";" + strings.TrimPrefix(name+"="+value, "=")
		}
	}
	f, err := base.CodecSet().Types().Parse(spec)
	if err != nil {
		return ""
	}
	return f.String()
}

// limitsOf returns the options that state what a section does. A policy has one direction: the first section's.
func limitsOf(s *sdptext.Section, first bool) []policy.Option {
	kind := kindOf(s)
	opts := []policy.Option{policy.Bandwidth(kind, int(min(s.AS.BitsPerSecond/1000, 1<<31-1)))}
	if direction := directionOf(s); first {
		if !addressOf(s).reachable() {
			direction = direction.And(policy.SendOnly)
		}
		opts = append(opts, policy.Want(direction))
	}
	if kind == mediatype.Audio {
		wanted := s.PacketTime.Value
		if s.MaxPacketTime.Value != 0 {
			wanted = min(wanted, s.MaxPacketTime.Value)
		}
		opts = append(opts, policy.PacketTime(wanted), policy.MaxPacketTime(s.MaxPacketTime.Value))
	}
	return opts
}
