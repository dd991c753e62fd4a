package payload

import (
	"encoding/binary"
	"slices"
	"time"
)

const (
	// eventPatience is how far the stream must go on without a report, at least,
	// before an event counts as over: three of the 50 ms of RFC 4733 §2.5.1.2.
	eventPatience = 150 * time.Millisecond
	// eventHistory is how many events are remembered, to know their late reports.
	eventHistory = 32
)

// eventTracker joins the reports of each event, and delivers it once, when it is over.
type eventTracker struct {
	audio  clock // of the timeline
	events []trackedEvent
	open   int    // events not yet delivered
	now    uint32 // the latest time that audio or an event has reached
	timed  bool   // now is set
}

type trackedEvent struct {
	TelephoneEvent
	payloadType uint8
	own         clock

	start, segment uint32 // timestamps: of the event, and of its latest segment
	before, ticks  int64  // own ticks: before that segment, and in it
	heard          uint32 // the tracker's time at the latest report
	ended          bool   // a report had the E bit
	delivered      bool
}

// reach moves the tracker's time forward.
func (k *eventTracker) reach(timestamp uint32) {
	if !k.timed || int32(timestamp-k.now) > 0 {
		k.now, k.timed = timestamp, true
	}
}

// add takes one report, in whatever order they arrive.
func (k *eventTracker) add(f *Frame, own clock, line *timeline) {
	report, _ := f.TelephoneEvent()
	ticks := int64(binary.BigEndian.Uint16(f.Data[2:]))
	if _, isKey := report.Key(); isKey && ticks == 0 {
		return // RFC 4733 §2.3.5
	}
	k.reach(f.Timestamp + uint32(own.convert(ticks, k.audio)))
	e := k.find(f, report.Code)
	if e == nil {
		e = k.insert(trackedEvent{TelephoneEvent: report, payloadType: f.PayloadType, own: own, start: f.Timestamp, segment: f.Timestamp}, line)
	}
	e.heard = k.now
	if f.Timestamp == e.segment && ticks >= e.ticks {
		e.ticks, e.Volume = ticks, report.Volume
	}
	if f.Timestamp == e.segment && f.Data[1]&eventEndBit != 0 {
		e.ended = true
	}
}

// find returns the event that a report belongs to, with any new segment joined to it.
func (k *eventTracker) find(f *Frame, code uint8) *trackedEvent {
	for i := range k.events {
		if e := &k.events[i]; e.Code == code && f.Timestamp-e.start <= e.segment-e.start {
			return e
		}
	}
	for i := len(k.events) - 1; i >= 0; i-- {
		if e := &k.events[i]; e.Code == code && e.join(f, k.audio) {
			return e
		}
	}
	return nil
}

// join takes f as a report of a neighbouring segment, if it is one (RFC 4733 §2.5.2.3).
func (e *trackedEvent) join(f *Frame, audio clock) bool {
	full := max(e.own.convert(eventMaxSegment, audio), 1)
	offset := int64(int32(f.Timestamp - e.segment))
	switch {
	case int64(e.start-f.Timestamp) == full && f.Data[1]&eventEndBit == 0 && e.own.ticks(f.Duration) == eventMaxSegment:
		e.start, e.before = f.Timestamp, e.before+eventMaxSegment
		return true
	case offset <= 0 || e.ended || f.Talkspurt:
		return false
	case offset%full == 0:
		e.before += offset / full * eventMaxSegment
	case offset == e.own.convert(e.ticks, audio) || offset == e.ticks: // shorter under RED (§2.5.2.3.1)
		e.before += e.ticks
	default:
		return false
	}
	e.segment, e.ticks = f.Timestamp, 0
	return true
}

// insert keeps the events that are still open in the order of their starts.
func (k *eventTracker) insert(e trackedEvent, line *timeline) *trackedEvent {
	if len(k.events) == eventHistory {
		k.deliver(&k.events[0], line)
		k.events = slices.Delete(k.events, 0, 1)
	}
	i := len(k.events)
	for i > 0 && !k.events[i-1].delivered && int32(k.events[i-1].start-e.start) > 0 {
		i--
	}
	k.events = slices.Insert(k.events, i, e)
	k.open++
	return &k.events[i]
}

// release delivers the events that have ended or fallen silent, and any before them.
func (k *eventTracker) release(line *timeline) {
	if k.open == 0 {
		return
	}
	patience := max(k.audio.ticks(eventPatience), 3*line.longest)
	over := 0
	for i := range k.events {
		if e := &k.events[i]; !e.delivered && (e.ended || int64(int32(k.now-e.heard)) > patience) {
			over = i + 1
		}
	}
	for i := range over {
		k.deliver(&k.events[i], line)
	}
}

// drain delivers every event as far as it is known.
func (k *eventTracker) drain(line *timeline) {
	for i := range k.events {
		k.deliver(&k.events[i], line)
	}
	k.timed = false
}

func (k *eventTracker) deliver(e *trackedEvent, line *timeline) {
	if e.delivered {
		return
	}
	e.delivered = true
	k.open--
	ticks := e.before + e.ticks
	report := eventReport(e.TelephoneEvent, true, ticks)
	s := line.newSlot(&Frame{Kind: Event, Duration: e.own.duration(ticks), Timestamp: e.start, PayloadType: e.payloadType})
	s.frame.Data = append(s.frame.Data, report[:]...)
	line.deliver(s)
}

// trackEvents gives the reports of telephone events to the tracker. It returns the
// other frames, and where the reports lie.
func (d *Depacketizer) trackEvents(frames []Frame) (others []Frame, mark eventMark) {
	if !slices.ContainsFunc(frames, func(f Frame) bool { return f.Kind == Event }) {
		return frames, mark
	}
	others = frames[:0]
	for i := range frames {
		f := &frames[i]
		if r := receiverOf(d.receivers, f.PayloadType); f.Kind == Event && r != nil && r.events {
			if !d.line.anchored {
				d.events.audio = d.likelyClock(r)
			}
			d.events.add(f, r.clock, &d.line)
			mark = eventMark{true, f.Timestamp}
		} else {
			others = append(others, *f)
		}
	}
	return others, mark
}

// likelyClock guesses the clock of the timeline before any audio has come.
func (d *Depacketizer) likelyClock(events *receiver) clock {
	var first clock
	for _, r := range d.receivers {
		switch {
		case r.format.IsCompanion():
		case r.clock == events.clock:
			return r.clock
		case first == 0:
			first = r.clock
		}
	}
	if first == 0 {
		return events.clock
	}
	return first
}
