package payload

import (
	"cmp"
	"slices"
	"time"
)

// maxLookBack is how far behind the playout point a newer packet of interleaved or
// redundant frames may end before its timestamp counts as a jump.
const maxLookBack = 2 * time.Second

// timeline sorts frames by time, merges their copies and releases them. Its times
// are RTP timestamps extended to 64 bits.
type timeline struct {
	maxFrames   int
	awaitCopies bool
	stats       *Stats

	held []*slot // in time order, from head on
	head int
	out  []Frame // released and not yet taken
	lent []*slot // their memory
	free []*slot

	progress
}

// progress is what a timeline knows of the current source.
type progress struct {
	anchored bool  // a frame has arrived
	newest   int64 // the end of the latest frame that has arrived
	clock    clock // of the frame that arrived last
	copyAge  int64 // the age of the oldest redundant copy seen

	playing   bool  // a frame has been released
	next      int64 // where it ended
	last      Frame // that frame, without its data
	lastTicks int64

	settled extent // of the last packet that left the sequencer
	horizon int64  // the end of the latest frame of all that have left it
	longest int64  // the most media in one packet
	widest  int64  // the longest stretch from the start of a packet to its end
	loss    loss
	pause   pause

	// A lost packet of interleaved frames can reach past the packets after it.
	lossReach int64 // the latest end that it may have had; 0 before any loss
}

// slot is a held frame, which owns its Data.
type slot struct {
	frame      Frame
	start, end int64
	seq        int64 // of the earliest packet that had it
	receiver   *receiver
}

// extent is the part of the timeline that one packet covers.
type extent struct {
	start, end int64
	ticks      int64 // of its frames together
	frames     int   // 0 if it has none on the timeline
	added      int   // frames that no earlier arrival had
	event      eventMark
}

// take returns the released frames, whose memory the next insert reuses.
func (t *timeline) take() []Frame {
	out := t.out
	t.free = append(t.free, t.lent...)
	t.lent, t.out = t.lent[:0], t.out[:0]
	return out
}

// restart forgets the source. No frame may be held.
func (t *timeline) restart() { t.progress = progress{} }

func (t *timeline) extend(timestamp uint32) int64 {
	return t.newest + int64(int32(timestamp-uint32(t.newest)))
}

// turnsBack reports whether the frames of the newest packet lie in the past.
func (t *timeline) turnsBack(frames []Frame, r *receiver) bool {
	if !t.anchored || len(frames) == 0 || frames[0].Kind == Event {
		return false
	}
	if r.assembler != nil && frames[0].Duration == 0 {
		return t.extend(frames[0].Timestamp) < t.newest // sorting by time would undo the packet order
	}
	if !r.scatters {
		return t.playing && t.extend(frames[0].Timestamp) < t.next
	}
	last := &frames[len(frames)-1]
	reach := t.extend(last.Timestamp) + t.lookBack(r)
	// A held frame further ahead than any pattern spreads would keep its slot for good.
	spread := int64(r.slots) * g719MaxStride * r.clock.ticks(last.Duration)
	return t.playing && reach < t.next || r.slots > 0 && reach+spread < t.newest
}

// lookBack returns how far behind the playout point the last frame of a newer
// packet may start. Without interleaving only a copy can, which max-red bounds.
func (t *timeline) lookBack(r *receiver) int64 {
	if r.slots == 0 && r.maxRed >= 0 {
		return min(r.maxRed+t.longest, r.clock.ticks(maxLookBack))
	}
	return r.clock.ticks(maxLookBack)
}

// insert copies in the frames of packet seq that are not yet past.
func (t *timeline) insert(frames []Frame, r *receiver, seq int64) extent {
	var e extent
	before, anchored := t.newest, t.anchored
	for i := range frames {
		f := &frames[i]
		if f.Kind == Event {
			t.deliver(t.newSlot(f))
			continue
		}
		if !t.anchored {
			t.anchored, t.newest, t.horizon = true, int64(f.Timestamp), int64(f.Timestamp)
		}
		start := t.extend(f.Timestamp)
		t.clock = r.clockOf(f)
		end := start + t.clock.ticks(f.Duration)
		if e.frames++; e.frames == 1 {
			e.start = start
		}
		e.end, e.ticks, t.newest = end, e.ticks+end-start, max(t.newest, end)
		if (!t.isPast(start, end) || t.runsOn(f, r, end)) && t.place(f, slot{start: start, end: end, seq: seq, receiver: r}) {
			e.added++
		}
	}
	if anchored && e.end > before && e.added < e.frames {
		t.copyAge = max(t.copyAge, before-e.start)
	}
	return e
}

// isPast reports whether a frame's turn has gone. Comfort noise takes no time, so
// its copy starts just where the timeline stands.
func (t *timeline) isPast(start, end int64) bool {
	return t.playing && (start < t.next || end == t.next && t.lastTicks == 0 && t.last.Kind == ComfortNoise)
}

// place holds f at the given position, and reports false if it is a copy.
func (t *timeline) place(f *Frame, at slot) bool {
	i := len(t.held)
	if i > t.head && t.held[i-1].start >= at.start {
		i, _ = slices.BinarySearchFunc(t.held[t.head:], at.start, func(s *slot, start int64) int { return cmp.Compare(s.start, start) })
		i += t.head
	}
	// Frames that take no time go in packet order, before one that does.
	for ; i < len(t.held) && t.held[i].start == at.start; i++ {
		s := t.held[i]
		if !s.instant() && !at.instant() || s.frame.Kind == ComfortNoise && f.Kind == ComfortNoise {
			s.merge(f, &at)
			return false
		}
		if at.instant() && (!s.instant() || s.seq > at.seq) {
			break
		}
	}
	s := t.newSlot(f)
	s.start, s.end, s.seq, s.receiver = at.start, at.end, at.seq, at.receiver
	t.held = slices.Insert(t.held, i, s)
	return true
}

// instant reports whether the frame takes no time, so that others may share its timestamp.
func (s *slot) instant() bool { return s.start == s.end }

// merge keeps the larger of two copies, which has the higher bitrate (RFC 5404 §5.6.1).
func (s *slot) merge(f *Frame, at *slot) {
	talkspurt := s.frame.Talkspurt || f.Talkspurt
	if len(f.Data) > len(s.frame.Data) {
		s.set(f)
		s.end, s.receiver = at.end, at.receiver
	}
	s.seq, s.frame.Talkspurt = min(s.seq, at.seq), talkspurt
}

func (t *timeline) newSlot(f *Frame) *slot {
	if len(t.free) == 0 {
		t.free = append(t.free, new(slot))
	}
	s := t.free[len(t.free)-1]
	t.free = t.free[:len(t.free)-1]
	s.set(f)
	return s
}

func (s *slot) set(f *Frame) {
	buffer := s.frame.Data[:0]
	buffer = append(buffer, f.Data...)
	s.frame = *f
	s.frame.Data = buffer
}

// release lets out the frames that are due.
func (t *timeline) release(waiting backlog) {
	for t.head < len(t.held) && (len(t.held)-t.head > t.maxFrames || t.due(t.held[t.head], waiting)) {
		t.pop()
	}
	if t.head > len(t.held)/2 {
		t.held, t.head = append(t.held[:0], t.held[t.head:]...), 0
	}
}

// drain lets out every frame.
func (t *timeline) drain() {
	for t.head < len(t.held) {
		t.pop()
	}
	t.held, t.head = t.held[:0], 0
}

// due reports whether nothing can still come before s, the first held frame, or
// in the place of s if it is empty.
func (t *timeline) due(s *slot, waiting backlog) bool {
	r := s.receiver
	follows := t.playing && s.start <= t.next
	switch {
	case s.instant() && s.frame.Kind == Media && s.seq >= waiting.from:
		return false // an overtaken packet may have the same timestamp
	case t.awaitCopies && r.scatters && t.horizon < s.end+t.copyWait(r):
		return false // a better copy may come (RFC 5404 §5.6.1)
	case follows && s.frame.Kind != NoData:
		return true
	case s.seq >= waiting.from:
		return false // an overtaken packet may come
	case !follows && len(t.held)-t.head-waiting.frames < r.slots:
		return false // the interleaving pattern may have more (RFC 5404 §7.1)
	case t.loss.packets == 0:
		return true
	}
	holeEnd := s.start
	if follows {
		holeEnd = s.end // s may only fill the place of a lost frame (RFC 5404 §4.3.1)
	}
	return t.horizon >= holeEnd+t.copyWait(r)
}

// copyWait returns how long after a frame its last copy may come.
func (t *timeline) copyWait(r *receiver) int64 {
	if r.maxRed < 0 {
		return t.copyAge
	}
	return r.maxRed
}

// pop releases the first held frame, after whatever was lost before it.
func (t *timeline) pop() {
	s := t.held[t.head]
	t.head++
	if s.receiver.red != nil && t.playing && s.start < t.next && !t.runsOn(&s.frame, s.receiver, s.end) {
		t.free = append(t.free, s) // a copy in another encoding, whose frames are shorter
		return
	}
	if t.playing && s.start > t.next {
		t.reportLoss(s)
		s.frame.Gap = s.receiver.clock.duration(s.start - t.next)
		s.frame.Talkspurt = s.frame.Talkspurt || s.frame.Gap > 0 && s.frame.Kind == Media && !s.receiver.mp2t
	}
	t.playing, t.next, t.lastTicks = true, s.end, s.end-s.start
	t.last = Frame{Kind: s.frame.Kind, PayloadType: s.frame.PayloadType}
	if t.loss.bounded && t.next >= t.loss.until {
		t.loss = loss{}
	}
	t.deliver(s)
}

func (t *timeline) deliver(s *slot) {
	t.out, t.lent = append(t.out, s.frame), append(t.lent, s)
	if len(s.frame.Data) == 0 {
		t.out[len(t.out)-1].Data = nil
	}
	if s.frame.Kind == Lost {
		t.stats.LostFrames++
	} else {
		t.stats.Frames++
	}
}

// runsOn reports whether f, inside RED, is a new frame although it starts before the
// last one ended. An Opus encoder's pre-skip makes its second frame do so.
func (t *timeline) runsOn(f *Frame, r *receiver, end int64) bool {
	return r.red != nil && f.PayloadType == t.last.PayloadType && end > t.next
}
