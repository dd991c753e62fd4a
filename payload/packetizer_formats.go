package payload

import (
	"cmp"
	"slices"

	"github.com/pion/rtp"
)

// Update follows a new negotiation, and returns the frames that were queued, in
// their old format. The sequence and timeline go on, and so does the SSRC unless
// flow names another. A format picked with Use stays while flow has it; otherwise
// the preferred one is taken. After an error nothing has changed.
func (p *Packetizer) Update(flow Flow) ([]*rtp.Packet, error) {
	flow.Formats = slices.Clone(flow.Formats)
	flow.SSRC = cmp.Or(flow.SSRC, p.out.ssrc)
	if len(flow.Formats) == 0 {
		p.flushAll()
		p.flow, p.out.ssrc = flow, flow.SSRC
		p.active, p.companions, p.chosen, p.copies = nil, nil, false, 0
		return p.out.Take(), nil
	}
	i := slices.IndexFunc(flow.Formats, p.isChosen)
	chosen := i >= 0
	if !chosen {
		i = slices.IndexFunc(flow.Formats, func(f Format) bool {
			return !f.IsCompanion() && flow.codecs().Packetizes(f.Name)
		})
	}
	if i < 0 {
		return nil, refuse(ErrNoPacketizer, "", "none of the %d formats, %q first, has a packetizer for media",
			len(flow.Formats), flow.Formats[0].Name)
	}
	return p.activate(flow, flow.Formats[i], chosen)
}

func (p *Packetizer) isChosen(f Format) bool {
	if !p.chosen {
		return false
	}
	current := p.active.format
	return f.PayloadType == current.PayloadType && f.Name == current.Name && f.ClockRate == current.ClockRate
}

// Use switches to another negotiated format, and returns the frames that were
// queued, in their old one. The SSRC, sequence and timeline go on.
func (p *Packetizer) Use(payloadType uint8) ([]*rtp.Packet, error) {
	i := slices.IndexFunc(p.flow.Formats, func(f Format) bool { return f.PayloadType == payloadType })
	if i < 0 {
		return nil, errUnknownPayloadType(payloadType)
	}
	return p.activate(p.flow, p.flow.Formats[i], true)
}

func (p *Packetizer) activate(flow Flow, format Format, chosen bool) ([]*rtp.Packet, error) {
	active, err := p.newSender(flow, format)
	if err != nil {
		return nil, err
	}
	if !active.takes(Media) {
		return nil, refuse(ErrNoPacketizer, "", "%q (payload type %d) carries no media", format.Name, format.PayloadType)
	}
	companions, err := p.newCompanions(flow, format)
	if err != nil {
		return nil, err
	}
	p.flushAll()
	p.flow, p.out.ssrc = flow, flow.SSRC
	p.active, p.companions, p.chosen = active, companions, chosen
	p.clock = clock(format.ClockRate)
	p.copies = p.wantCopies
	for p.copies > 0 && active.setRedundancy(p.copies) != nil {
		p.copies--
	}
	return p.out.Take(), nil
}

// newCompanions builds the formats that carry something other than media, those
// on the clock of the main format first (RFC 4733 §2.1).
func (p *Packetizer) newCompanions(flow Flow, main Format) ([]*sender, error) {
	var sameClock, others []*sender
	for _, f := range flow.Formats {
		codec := flow.codecs().codec(f.Name)
		if codec.NewPacker == nil || codec.Kinds == nil || slices.Contains(codec.Kinds, Media) {
			continue
		}
		s, err := p.newSender(flow, f)
		switch {
		case err != nil:
			return nil, err
		case f.ClockRate == main.ClockRate:
			sameClock = append(sameClock, s)
		default:
			others = append(others, s)
		}
	}
	return append(sameClock, others...), nil
}

func (p *Packetizer) newSender(flow Flow, f Format) (*sender, error) {
	packer, err := Setup{Format: f, Flow: flow, SIDInterval: p.sidInterval}.NewPacker()
	if err != nil {
		return nil, err
	}
	return &sender{format: f.withDefaults(), packer: packer, kinds: flow.codecs().codec(f.Name).Kinds}, nil
}

// maxCopies bounds redundancy where the negotiation does not.
const maxCopies = 16

// SetRedundancy repeats each frame in that many later packets, from the next frame
// on. It fails if that would break a negotiated limit. After Update or Use, as
// many of the copies are sent as the new format allows.
func (p *Packetizer) SetRedundancy(copies int) error {
	if copies < 0 || copies > maxCopies {
		return refuse(ErrLimit, "", "%d redundant copies; 0 to %d are possible", copies, maxCopies)
	}
	if p.active == nil {
		return refuse(ErrNotSending, "RFC 3264 §8.4", "the flow has no formats")
	}
	if err := p.active.setRedundancy(copies); err != nil {
		return err
	}
	p.wantCopies, p.copies = copies, copies
	return nil
}

// Redundancy returns the number of redundant copies in force.
func (p *Packetizer) Redundancy() int { return p.copies }

func (s *sender) setRedundancy(copies int) error {
	if packer, ok := s.packer.(RedundantPacker); ok {
		return packer.SetRedundancy(copies)
	}
	if copies > 0 {
		return refuse(ErrLimit, "", "%q has no redundancy of its own", s.format.Name)
	}
	return nil
}
