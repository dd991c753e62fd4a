package payload

import "github.com/pion/rtp"

// How far a sequence number may be from the expected one and still be of the same
// stream, after RFC 3550 §A.1.
const (
	maxDropout  = 3000
	maxMisorder = 64 // the bits of sequencer.history
)

// sequencer puts packets in sequence order within a window. Its numbers are
// extended to 64 bits, so they never wrap, and are positive.
type sequencer struct {
	next    int64     // the first packet that has neither been passed on nor given up
	highest int64     // the newest packet seen
	history uint64    // bit i is set if packet next-1-i arrived
	waiting []arrival // a ring, from next on
	frames  int       // that the waiting packets added to the timeline
}

// arrival is a packet that waits for those before it.
type arrival struct {
	present bool
	damaged bool
	extent  extent

	// Set for an Assembler, which needs the packet itself.
	receiver *receiver
	packet   *rtp.Packet
}

func (a *arrival) keep(p *rtp.Packet, r *receiver) {
	if a.packet == nil {
		a.packet = new(rtp.Packet)
	}
	a.receiver = r
	a.packet.Header = rtp.Header{
		Version: p.Version, Marker: p.Marker, PayloadType: p.PayloadType,
		SequenceNumber: p.SequenceNumber, Timestamp: p.Timestamp, SSRC: p.SSRC,
	}
	a.packet.Payload = append(a.packet.Payload[:0], p.Payload...)
}

func newSequencer(window int) sequencer { return sequencer{waiting: make([]arrival, window+1)} }

func (s *sequencer) window() int { return len(s.waiting) - 1 }

// reach is how far ahead a packet counts that cannot move the stream by itself.
func (s *sequencer) reach() int64 { return int64(max(maxMisorder, len(s.waiting))) }

// restart expects first next. No packet may be waiting.
func (s *sequencer) restart(first uint16) {
	s.next = 1<<16 + int64(first)
	s.highest, s.history = s.next-1, 0
}

func (s *sequencer) extend(seq uint16) int64 { return s.next + int64(int16(seq-uint16(s.next))) }

// fits reports whether seq is inside the window.
func (s *sequencer) fits(seq int64) bool { return seq >= s.next && seq-s.next < int64(len(s.waiting)) }

func (s *sequencer) at(seq int64) *arrival { return &s.waiting[seq%int64(len(s.waiting))] }

func (s *sequencer) seen(seq int64) bool {
	if seq < s.next {
		return s.history>>(s.next-1-seq)&1 != 0
	}
	return s.fits(seq) && s.at(seq).present
}

// add records a packet that fits the window.
func (s *sequencer) add(seq int64) *arrival {
	s.highest = max(s.highest, seq)
	a := s.at(seq)
	*a = arrival{present: true, packet: a.packet}
	return a
}

// addLate records a packet that had been given up.
func (s *sequencer) addLate(seq int64) { s.history |= 1 << (s.next - 1 - seq) }

// pop moves past the next packet, and returns it if it arrived.
func (s *sequencer) pop() *arrival {
	a := s.at(s.next)
	s.next++
	s.history <<= 1
	if !a.present {
		return nil
	}
	s.history |= 1
	s.frames -= a.extent.added
	a.present = false
	return a
}

// backlog is what waits behind a packet that may have been overtaken.
type backlog struct {
	from   int64 // every earlier packet has arrived or been given up
	frames int
}

func (s *sequencer) backlog() backlog { return backlog{s.next, s.frames} }
