package payload

import (
	"cmp"
	"time"
)

const (
	// longPacket is the most audio that a lost packet is taken to have held, unless
	// longer ones were seen (RFC 3551 §4.2).
	longPacket = 200 * time.Millisecond
	// maxLostFrames bounds the Lost frames for one gap. The last covers all the rest.
	maxLostFrames = 256
)

// loss is the stretch of the timeline in which lost packets may have had frames.
// A gap anywhere else is silence, because the sequence numbers were contiguous.
type loss struct {
	packets     int64
	from, until int64
	bounded     bool // a later packet has set until
	exact       bool // the audio paused for an event, so the gap is longer than the loss
}

// eventMark says that a packet reports a telephone event, and when that began.
type eventMark struct {
	present   bool
	timestamp uint32
}

// pause is what has happened in sequence since the last packet of audio.
type pause struct {
	lost       int64
	event      eventMark // the first
	lostBefore int64     // that event
}

// lose notes that the next packet in sequence will not come.
func (t *timeline) lose() {
	if t.loss.packets == 0 {
		t.loss.from = t.settled.start
	}
	t.loss.packets++
	t.pause.lost++
	t.loss.bounded = false
}

// settle notes that the next packet in sequence has come.
func (t *timeline) settle(e extent) {
	if e.frames == 0 {
		if e.event.present && !t.pause.event.present {
			t.pause.event, t.pause.lostBefore = e.event, t.pause.lost
		}
		return
	}
	if t.pause.event.present && t.pause.lost > 0 {
		t.discountEvents(e)
	}
	t.pause = pause{}
	t.settled, t.horizon, t.longest = e, max(t.horizon, e.end), max(t.longest, e.ticks)
	t.widest = max(t.widest, e.end-e.start)
	if t.loss.packets > 0 && !t.loss.bounded {
		t.lossReach = t.horizon + t.widest
		t.loss.until, t.loss.bounded = t.horizon, true
		if t.playing && t.next >= t.loss.until {
			t.loss = loss{} // copies have already filled it
		}
	}
}

// discountEvents takes lost event packets out of the loss. If the gap before e is
// more than the lost packets could fill, the sender paused its audio for the
// event, and only what went missing before the event began was audio.
func (t *timeline) discountEvents(e extent) {
	if e.start-t.horizon <= t.pause.lost*t.longest {
		return
	}
	var audio int64
	if room := t.extend(t.pause.event.timestamp) - t.horizon; room > 0 && t.longest > 0 {
		audio = min(t.pause.lostBefore, (room+t.longest-1)/t.longest)
	}
	t.loss.packets -= t.pause.lost - audio
	t.loss.exact = true
	if t.loss.packets <= 0 {
		t.loss = loss{}
	}
}

// inReachOfLoss reports whether a lost packet of interleaved frames can have had
// the frame just before s.
func (t *timeline) inReachOfLoss(s *slot) bool {
	return s.receiver.slots > 0 && t.lossReach != 0 && s.start <= t.lossReach && s.start-t.next <= t.widest
}

// reportLoss releases Lost frames for as much of the gap before s as the lost
// packets can have held. The rest of the gap is silence.
func (t *timeline) reportLoss(s *slot) {
	clock := s.receiver.clock
	end := min(s.start, t.next+t.loss.packets*t.longest)
	if s.frame.Talkspurt || t.loss.exact || t.last.Kind == SID || t.last.Kind == ComfortNoise {
		if s.start <= t.loss.from {
			return
		}
	} else if s.start-t.next <= t.loss.packets*clock.ticks(longPacket) || t.inReachOfLoss(s) {
		end = s.start // nothing speaks for silence
	}
	step := cmp.Or(t.lastTicks, s.end-s.start, end-t.next)
	for n := 1; t.next < end; n++ {
		ticks := min(step, end-t.next)
		if n == maxLostFrames {
			ticks = end - t.next
		}
		t.out = append(t.out, Frame{Kind: Lost, Duration: clock.duration(ticks), Timestamp: uint32(t.next), PayloadType: t.last.PayloadType})
		t.stats.LostFrames++
		t.next += ticks
	}
}
