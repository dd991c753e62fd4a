package payload

import (
	"slices"
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
)

const (
	eventFinalCopies = 3                     // RFC 4733 §2.5.1.4
	eventPause       = 40 * time.Millisecond // between two keys, at least (RFC 4733 §3.1)
	eventMaxDuration = 10 * time.Minute
	eventMaxQueued   = 256
)

// eventPacker sends events one after another as the audio's timeline passes. Its
// times are ticks of that timeline; only reported durations use its own clock.
type eventPacker struct {
	format   Format
	allowed  fmtp.EventSet
	own      clock
	audio    clock
	interval int64 // between reports

	now  int64
	base uint32 // the timestamp of time 0
	free int64  // when the next event may start

	queue   []TelephoneEvent // the first is being sent
	start   int64
	due     int64 // when its next packets go out
	length  int64 // in its own ticks
	segment int64 // the number of the one being reported
	begun   bool  // a report has gone out
	ended   bool  // the final one has
	finals  []finalReport
}

// finalReport is the last report of a segment or event, which is sent again.
type finalReport struct {
	timestamp uint32
	report    [eventSize]byte
	left      int
}

func newEventPacker(s Setup) (Packer, error) {
	allowed, stated, err := fmtp.Events.Get(s.Params)
	if err != nil {
		return nil, refuse(ErrMalformed, "RFC 4733 §2.4", "%v", err)
	}
	if !stated {
		allowed = fmtp.EventRange(0, 15) // RFC 4733 §2.5.1.1
	}
	if s.MaxPayload < eventSize {
		return nil, errOverMTU(eventSize, s.MaxPayload)
	}
	p := &eventPacker{format: s.Format, allowed: allowed, own: clock(s.ClockRate)}
	p.accompany(s.Format)
	return p, nil
}

// accompany takes the timeline and the packet time from the audio format.
func (p *eventPacker) accompany(audio Format) {
	p.audio = clock(audio.ClockRate)
	p.interval = max(p.audio.ticks(max(audio.PacketTime, audio.FrameTime())), 1)
}

// continues reports whether p can go on with an event that old has begun.
func (p *eventPacker) continues(old *eventPacker) bool {
	return p.format.PayloadType == old.format.PayloadType && p.allowed == old.allowed && p.own == old.own && p.audio == old.audio
}

// takeOver adopts the events and the time of old.
func (p *eventPacker) takeOver(old *eventPacker) {
	if !p.continues(old) {
		p.free = old.audio.convert(max(old.free-old.now, 0), p.audio)
		return
	}
	format, interval := p.format, p.interval
	*p = *old
	p.format, p.interval = format, interval
}

func (p *eventPacker) check(e TelephoneEvent) error {
	switch {
	case !p.allowed.Has(e.Code):
		return refuse(ErrLimit, "RFC 4733 §2.5.1.1", "event %d is not among those that the receiver takes: %v", e.Code, p.allowed)
	case e.Volume > eventMaxVolume:
		return refuse(ErrMalformed, "RFC 4733 §2.3.4", "the volume is %d; 0 to %d are possible", e.Volume, eventMaxVolume)
	case e.Duration <= 0:
		return refuse(ErrMalformed, "RFC 4733 §2.3.5", "an event lasts %v; it needs a positive duration", e.Duration)
	case e.Duration > eventMaxDuration:
		return refuse(ErrLimit, "", "an event lasts %v; up to %v is possible", e.Duration, eventMaxDuration)
	case len(p.queue) == eventMaxQueued:
		return refuse(ErrLimit, "", "%d events are waiting already", eventMaxQueued)
	}
	return nil
}

func (p *eventPacker) Check(f Frame) (uint32, error) {
	e, ok := f.TelephoneEvent()
	if !ok {
		return 0, refuse(ErrMalformed, "RFC 4733 §2.3", "an event has %d octets, not %d", len(f.Data), eventSize)
	}
	return 0, p.check(e)
}

func (p *eventPacker) Pack(_ *Output, f Frame) {
	e, _ := f.TelephoneEvent()
	p.enqueue(e, f.Timestamp)
}

func (p *eventPacker) enqueue(e TelephoneEvent, timestamp uint32) {
	p.queue = append(p.queue, e)
	if len(p.queue) == 1 {
		p.base = timestamp - uint32(p.now)
		p.begin(max(p.now, p.free))
	}
}

func (p *eventPacker) begin(start int64) {
	p.start, p.due = start, start+p.interval
	p.length = max(p.own.ticks(p.queue[0].Duration), 1)
	p.segment, p.begun, p.ended = 0, false, false
}

// cutShort ends the newest event now. One that has not had its turn still gets a packet time.
func (p *eventPacker) cutShort() {
	if n := len(p.queue); n > 1 {
		last := &p.queue[n-1]
		last.Duration = min(last.Duration, max(p.audio.duration(p.interval), eventPause))
	} else if n == 1 && !p.ended {
		elapsed := p.audio.convert(max(p.now-p.start, p.interval), p.own)
		p.length = min(p.length, max(elapsed, p.segment*eventMaxSegment+1))
	}
}

// advance lets ticks of the timeline pass, and adds the packets that fall due.
func (p *eventPacker) advance(out *Output, ticks int64) {
	p.now += ticks
	for len(p.queue) > 0 && p.due <= p.now {
		p.step(out)
	}
}

// Flush sends every waiting event whole, without the updates.
func (p *eventPacker) Flush(out *Output) {
	for len(p.queue) > 0 {
		if !p.ended && len(p.finals) == 0 {
			p.due = max(p.due, p.start+p.own.convert(min(p.length, (p.segment+1)*eventMaxSegment), p.audio))
		}
		p.step(out)
	}
}

// step sends what is due in one packet time.
func (p *eventPacker) step(out *Output) {
	out.payloadType = p.format.PayloadType
	for i := range p.finals {
		f := &p.finals[i]
		copy(out.Add(f.timestamp, false, eventSize), f.report[:])
		f.left--
	}
	p.finals = slices.DeleteFunc(p.finals, func(f finalReport) bool { return f.left == 0 })
	if !p.ended {
		p.update(out)
	}
	if !p.ended || len(p.finals) > 0 {
		p.due += p.interval
		return
	}
	p.free = max(p.due, p.start+p.own.convert(p.length, p.audio)+p.audio.ticks(eventPause))
	if p.queue = slices.Delete(p.queue, 0, 1); len(p.queue) > 0 {
		p.begin(p.free)
	}
}

// update reports the duration so far, in segments if it is long (RFC 4733 §2.5.1.3).
func (p *eventPacker) update(out *Output) {
	elapsed := min(p.audio.convert(p.due-p.start, p.own), p.length)
	for !p.ended && elapsed > p.segment*eventMaxSegment {
		ticks := elapsed - p.segment*eventMaxSegment
		p.ended = elapsed == p.length && ticks <= eventMaxSegment
		timestamp := p.base + uint32(p.start+p.segment*p.own.convert(eventMaxSegment, p.audio))
		report := eventReport(p.queue[0], p.ended, ticks)
		copy(out.Add(timestamp, !p.begun, eventSize), report[:])
		p.begun = true
		if !p.ended && ticks < eventMaxSegment {
			return
		}
		p.finals = append(p.finals, finalReport{timestamp, report, eventFinalCopies - 1})
		p.segment++
	}
}
