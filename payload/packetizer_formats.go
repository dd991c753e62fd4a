package payload

import (
	"cmp"
	"slices"

	"github.com/pion/rtp"

	"github.com/sdpneg/sdpneg/mediatype"
)

// Update follows a new negotiation, and returns the frames that were queued, in
// their old format. The sequence and timeline go on, and so does the SSRC unless
// flow names another. A format picked with Use stays while flow has it; otherwise
// the preferred one is taken. After an error nothing has changed.
func (p *Packetizer) Update(flow Flow) ([]*rtp.Packet, error) {
	if p.repair.random == nil {
		return nil, errZeroValue("Packetizer", "NewPacketizer")
	}
	flow.Formats = flow.withRepairRoom()
	flow.SSRC = cmp.Or(flow.SSRC, p.out.ssrc)
	if len(flow.Formats) == 0 {
		p.flushAll(nil)
		p.flow, p.out.ssrc = flow, flow.SSRC
		p.active, p.companions, p.events, p.chosen, p.copies = nil, nil, nil, nil, 0
		return p.out.Take(), nil
	}
	i := slices.IndexFunc(flow.Formats, p.isChosen)
	chosen := i >= 0
	if !chosen {
		i = slices.IndexFunc(flow.Formats, func(f Format) bool {
			return !f.IsCompanion() && flow.Codecs.codec(f.Name).NewPacker != nil
		})
	}
	if i < 0 {
		return nil, errNothingToPack(flow)
	}
	return p.activate(flow, flow.Formats[i], chosen)
}

func errNothingToPack(flow Flow) error {
	if i := slices.IndexFunc(flow.Formats, func(f Format) bool { return !f.IsCompanion() }); i >= 0 {
		return errRelayOnly(flow.Formats[i])
	}
	return refuse(ErrNoPacketizer, "", "none of the %d formats, %q first, carries media", len(flow.Formats), flow.Formats[0].Name)
}

func (p *Packetizer) isChosen(f Format) bool {
	current := p.chosen
	return current != nil && f.PayloadType == current.PayloadType && f.Name == current.Name && f.ClockRate == current.ClockRate
}

// Use switches to another negotiated format, and returns the frames that were
// queued, in their old one. The SSRC, sequence and timeline go on. A red format
// selects its primary encoding, with the copies of [Packetizer.SetRedundancy] or
// else as many as it lists.
func (p *Packetizer) Use(payloadType uint8) ([]*rtp.Packet, error) {
	format, err := p.flow.format(payloadType)
	if err != nil {
		return nil, err
	}
	return p.activate(p.flow, format, true)
}

func (p *Packetizer) activate(flow Flow, format Format, chosen bool) ([]*rtp.Packet, error) {
	active, err := p.newActive(flow, format)
	if err != nil {
		return nil, err
	}
	companions, err := p.newCompanions(flow, active.format)
	if err != nil {
		return nil, err
	}
	p.handOver(eventPackerOf(companions, active.format), flow.SSRC)
	p.qcelp.limit(active.packer, flow.SSRC)
	p.flow, p.out.ssrc = flow, flow.SSRC
	p.active, p.companions, p.chosen = active, companions, nil
	if chosen {
		p.chosen = &format
	}
	if next := clock(active.format.ClockRate); next != p.clock {
		p.elapsed, p.ticks, p.clock = p.Elapsed(), 0, next
	}
	p.copies = p.wantCopies
	if format.isRED() && p.copies == 0 {
		p.copies = redLevels(format)
	}
	for p.copies > 0 && active.setRedundancy(flow, p.copies) != nil {
		p.copies--
	}
	return p.out.Take(), nil
}

// newActive builds the sender of the media: format itself, or what it carries if it is RED.
func (p *Packetizer) newActive(flow Flow, format Format) (*sender, error) {
	s, err := p.newSender(flow, format)
	if err != nil {
		return nil, err
	}
	if red, ok := s.packer.(*redPacker); ok {
		s = &sender{format: red.primary, packer: red.Packer, kinds: flow.Codecs.codec(red.primary.Name).Kinds, red: red}
	}
	if s.red != nil && s.isVideo() {
		return nil, refuse(ErrNoPacketizer, "", "%q (payload type %d) around video is only received", format.Name, format.PayloadType)
	}
	if !s.takes(Media) {
		return nil, refuse(ErrNoPacketizer, "", "%q (payload type %d) carries no media", format.Name, format.PayloadType)
	}
	return s, nil
}

func eventPackerOf(companions []*sender, audio Format) *eventPacker {
	for _, s := range companions {
		if events, ok := s.packer.(*eventPacker); ok {
			events.accompany(audio)
			return events
		}
	}
	return nil
}

// handOver flushes the old formats. A telephone event goes on if nothing about it changes.
func (p *Packetizer) handOver(events *eventPacker, ssrc uint32) {
	old := p.events
	p.events = events
	if old == nil || events == nil {
		p.flushAll(nil)
		return
	}
	if events.continues(old) && ssrc == p.out.ssrc {
		p.flushAll(old)
	} else {
		p.flushAll(nil)
	}
	events.takeOver(old)
}

// newCompanions builds the formats that carry something other than media, those
// on the clock of the main format first (RFC 4733 §2.1).
func (p *Packetizer) newCompanions(flow Flow, main Format) ([]*sender, error) {
	var sameClock, others []*sender
	for _, f := range flow.Formats {
		codec := flow.Codecs.codec(f.Name)
		if codec.NewPacker == nil || codec.Kinds == nil || slices.Contains(codec.Kinds, Media) {
			continue
		}
		if f.Companion() == mediatype.PerClock && f.ClockRate != main.ClockRate {
			continue // RFC 3389 §4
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
	packer, err := Setup{Format: f, Flow: flow, sidInterval: p.sidInterval}.NewPacker()
	if err != nil {
		return nil, err
	}
	return &sender{format: f.withDefaults(), packer: packer, kinds: flow.Codecs.codec(f.Name).Kinds}, nil
}

// maxCopies bounds redundancy where the negotiation does not.
const maxCopies = 16

// SetRedundancy repeats each frame in that many later packets, from the next frame
// on: by the format's own means, or else with RED if that was negotiated. It fails
// if that would break a negotiated limit. After Update or Use, as many of the
// copies are sent as the new format allows.
func (p *Packetizer) SetRedundancy(copies int) error {
	if copies < 0 || copies > maxCopies {
		return refuse(ErrLimit, "", "%d redundant copies; 0 to %d are possible", copies, maxCopies)
	}
	if p.active == nil {
		return errOnHold()
	}
	if err := p.active.setRedundancy(p.flow, copies); err != nil {
		return err
	}
	if red := p.active.red; copies == 0 && red != nil && red.always {
		red.always, p.chosen = false, &p.active.format
	}
	p.wantCopies, p.copies = copies, copies
	return nil
}

// Redundancy returns the number of redundant copies in force.
func (p *Packetizer) Redundancy() int { return p.copies }

func (s *sender) setRedundancy(flow Flow, copies int) error {
	if packer, ok := s.outer().(RedundantPacker); ok {
		return packer.SetRedundancy(copies)
	}
	if copies == 0 {
		return nil
	}
	if s.isVideo() {
		return refuse(ErrLimit, "", "%q is video, which is sent without redundancy", s.format.Name)
	}
	format, ok := flow.redFor(s.format)
	if !ok {
		return refuse(ErrLimit, "", "%q has no redundancy of its own, and red was not negotiated on its clock", s.format.Name)
	}
	red := &redPacker{Packer: s.packer, red: format, primary: s.format}
	if err := red.SetRedundancy(copies); err != nil {
		return err
	}
	s.red = red
	return nil
}
