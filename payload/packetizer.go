package payload

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/pion/rtp"
)

// Packetizer turns frames into the RTP packets of one source. The packets that a
// method returns are valid until the next call. Get one from [NewPacketizer]; the
// zero value gives errors.
type Packetizer struct {
	out         Output
	flow        Flow
	sidInterval time.Duration
	repair      repairStream
	qcelp       qcelpHistory

	active     *sender // nil on hold
	companions []*sender
	events     *eventPacker // that of the companion for telephone events, if any
	chosen     *Format      // what the host picked with Use, which may be RED around the active format
	wantCopies int          // what the host asked for
	copies     int          // what the active format allows of it

	clock     clock // of the last active format, so that time passes on hold
	timestamp uint32
	elapsed   time.Duration // of the timeline, but for ticks
	ticks     int64         // less than a second
	silent    bool          // the next media frame starts a talkspurt
}

// sender is a format with its packer.
type sender struct {
	format Format
	packer Packer
	kinds  []Kind
	red    *redPacker // around packer, once RED has been turned on
}

// outer returns the packer whose payloads are sent.
func (s *sender) outer() Packer {
	if s.red != nil {
		return s.red
	}
	return s.packer
}

func (s *sender) takes(kind Kind) bool {
	if s.kinds == nil {
		return kind == Media
	}
	return slices.Contains(s.kinds, kind)
}

// NewPacketizer returns a packetizer for the first format of flow that has one
// and is not a companion. A flow without formats starts on hold.
func NewPacketizer(flow Flow, opts ...Option) (*Packetizer, error) {
	o := newOptions(opts)
	var seed [10]byte
	if !o.fixedStart || flow.SSRC == 0 {
		if _, err := io.ReadFull(o.random, seed[:]); err != nil {
			return nil, fmt.Errorf("payload: choosing start values: %w", err)
		}
	}
	if !o.fixedStart {
		o.sequence, o.timestamp = binary.BigEndian.Uint16(seed[4:]), binary.BigEndian.Uint32(seed[6:])
	}
	p := &Packetizer{sidInterval: o.sidInterval, timestamp: o.timestamp}
	p.out.ssrc, p.out.sequence = binary.BigEndian.Uint32(seed[:]), o.sequence
	p.out.pictureID, p.repair.random = o.sequence, o.random
	if _, err := p.Update(flow); err != nil {
		return nil, err
	}
	return p, nil
}

// Packetize takes the next frame and returns the packets that it completes, if
// any. A frame that is refused leaves the packetizer as it was.
func (p *Packetizer) Packetize(frame Frame) ([]*rtp.Packet, error) {
	if p.active == nil {
		return nil, errOnHold()
	}
	if frame.Gap < 0 && !p.active.isVideo() || frame.Duration < 0 {
		return nil, refuse(ErrMalformed, "", "a frame with gap %v and duration %v would turn time back", frame.Gap, frame.Duration)
	}
	if frame.Kind == Lost {
		frame.Kind = NoData
	}
	s := p.senderOf(frame.Kind)
	if s == nil {
		return p.leaveOut(frame)
	}
	ticks, err := s.packer.Check(frame)
	if err != nil {
		return nil, err
	}
	if frame.Gap != 0 {
		p.skip(frame.Gap)
	}
	switch frame.Kind {
	case Media:
		frame.Talkspurt, p.silent = frame.Talkspurt || p.silent && !s.isMP2T(), false
	case SID, ComfortNoise:
		frame.Talkspurt, p.silent = false, true
	default:
		frame.Talkspurt = false
	}
	_, paced := s.packer.(*eventPacker)
	if frame.Talkspurt || s != p.active && !paced {
		p.flush()
	}
	frame.Timestamp = p.timestamp
	p.out.payloadType = s.format.PayloadType
	s.outer().Pack(&p.out, frame)
	p.advance(int64(ticks))
	return p.out.Take(), nil
}

// advance moves the timeline, which paces the telephone events.
func (p *Packetizer) advance(ticks int64) {
	p.timestamp += uint32(ticks)
	p.ticks += ticks
	if rate := int64(p.clock); rate > 0 && p.ticks >= rate {
		p.elapsed += time.Duration(p.ticks/rate) * time.Second
		p.ticks %= rate
	}
	if p.events != nil {
		p.events.advance(&p.out, ticks)
	}
}

func (p *Packetizer) senderOf(kind Kind) *sender {
	if p.active.takes(kind) {
		return p.active
	}
	for _, s := range p.companions {
		if s.takes(kind) {
			return s
		}
	}
	return nil
}

// leaveOut deals with a frame that no format takes. Missing data needs no
// packet: its time just passes.
func (p *Packetizer) leaveOut(frame Frame) ([]*rtp.Packet, error) {
	f := p.active.format
	if frame.Kind != NoData {
		return nil, refuse(ErrNoPacketizer, "", "neither %q nor a companion format carries %v frames", f.Name, frame.Kind)
	}
	if frame.Gap != 0 {
		p.skip(frame.Gap)
	}
	p.flush()
	if !p.active.isVideo() { // pictures have no usual length
		frame.Duration = cmp.Or(frame.Duration, f.FrameTime(), f.PacketTime)
	}
	p.advance(p.clock.ticks(frame.Duration))
	return p.out.Take(), nil
}

// Skip lets d of silence pass, also on hold. It returns what was queued, and the
// next media frame starts a talkspurt.
func (p *Packetizer) Skip(d time.Duration) ([]*rtp.Packet, error) {
	if d < 0 {
		return nil, refuse(ErrMalformed, "", "skipping %v would turn time back", d)
	}
	if d > 0 {
		p.skip(d)
	}
	return p.out.Take(), nil
}

func (p *Packetizer) skip(d time.Duration) {
	p.flush()
	if p.clock == 0 { // on hold from the start
		p.elapsed += d
	}
	p.advance(p.clock.ticks(d))
	p.silent = true
}

// Flush returns the queued frames in packets that may be shorter than usual,
// and the rest of any telephone events at once.
func (p *Packetizer) Flush() []*rtp.Packet {
	p.flushAll(nil)
	return p.out.Take()
}

func (p *Packetizer) flush() {
	if p.active != nil {
		p.out.payloadType = p.active.format.PayloadType
		p.active.outer().Flush(&p.out)
	}
}

// flushAll flushes every packer but the one to spare.
func (p *Packetizer) flushAll(spare Packer) {
	p.flush()
	for _, s := range p.companions {
		if _, paced := s.packer.(*eventPacker); !paced || s.packer != spare {
			p.out.payloadType = s.format.PayloadType
			s.packer.Flush(&p.out)
		}
	}
}

// Format returns the format to encode in, also under RED, or the zero Format on
// hold. Its Bitrates leave room, in the bandwidth and the MTU, for the redundancy
// in force, and its MaxPayload for the header of any rtx.
func (p *Packetizer) Format() Format {
	if p.active == nil {
		return Format{}
	}
	f := p.active.format
	g719, _ := p.active.packer.(*g719Packer)
	tooHigh := func(rate int) bool {
		return p.copies > 0 && f.MaxBitrate > 0 && rate*f.Channels*(p.copies+1) > f.MaxBitrate ||
			g719 != nil && !g719.bundle.fitsMTU(p.copies, rate/bitratePerOctet*f.Channels)
	}
	if slices.ContainsFunc(f.Bitrates, tooHigh) {
		f.Bitrates = slices.DeleteFunc(slices.Clone(f.Bitrates), tooHigh)
	}
	return f
}

// Elapsed returns the media time of the frames taken so far, queued ones and silence
// included. To pace a stream, give the next frame when that much time has passed.
func (p *Packetizer) Elapsed() time.Duration {
	if p.ticks == 0 {
		return p.elapsed
	}
	return p.elapsed + p.clock.duration(p.ticks)
}

// SSRC returns the source identifier of the packets.
func (p *Packetizer) SSRC() uint32 { return p.out.ssrc }
