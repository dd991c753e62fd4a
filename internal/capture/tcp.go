package capture

import (
	"bytes"
	"slices"
	"time"
)

const (
	flowBudget = 32 << 20
	flowLife   = 10 * time.Minute

	// A gap is given up when the peer acknowledges it, so that the loss was the
	// capture's, or at one of these limits.
	gapLife   = 10 * time.Second
	maxEarly  = 1 << 20 // octets behind it
	maxWaiter = 4096    // flows that have one

	flagFIN = 0x01
	flagSYN = 0x02
	flagRST = 0x04
	flagACK = 0x10
)

// A flow puts one direction of a TCP connection in order. It outlives the
// connection, so that a late retransmission is not taken for new data.
type flow struct {
	stream
	first, next uint32    // sequence numbers
	early       []segment // beyond a gap, in order
	earlySize   int
	listed      bool // in decoder.waiting
}

type segment struct {
	seq     uint32
	data    []byte
	missing int // octets after data that were not captured
	last    bool
	at      stamp
}

// after compares sequence numbers, which wrap (RFC 9293 §3.4).
func after(a, b uint32) int { return int(int32(a - b)) }

// tcp reads the fixed header only: no option matters here, so none can fail.
func (d *decoder) tcp(e *envelope, b []byte) bool {
	if len(b) < 20 {
		return false
	}
	size, flags, r := 4*int(b[12]>>4), b[13], e.route(b)
	if size < 20 || size > len(b) {
		return false
	}
	if len(d.waiting) > 0 && flags&flagACK != 0 {
		if peer := d.flows.entries[route{r.to, r.from}]; peer != nil {
			peer.value.acknowledged(be.Uint32(b[8:]))
			d.flows.resize(peer, peer.value.size())
		}
	}
	s := segment{seq: be.Uint32(b[4:]), data: b[size:], missing: e.missing, last: flags&(flagFIN|flagRST) != 0, at: d.now}
	if flags&flagRST != 0 {
		s.data, s.missing = nil, 0 // a diagnostic, not part of the stream
	}
	if opens := flags&flagSYN != 0; opens || len(s.data)+s.missing > 0 || s.last && d.flows.entries[r] != nil {
		d.segment(r, s, opens)
	}
	return true
}

func (d *decoder) segment(r route, s segment, opens bool) {
	held, added := d.flows.use(r, d.now.time)
	f := &held.value
	if opens {
		s.seq++
	}
	// A number far from the expected one is of a new connection on the same ports.
	const window = 1 << 24
	distance := after(s.seq, f.next)
	if added || opens && s.seq != f.first || len(s.data) > 0 && (distance > window || distance < -window) {
		f.close()
		*f = flow{stream: stream{d: d, route: r, aligned: opens}, first: s.seq, next: s.seq, listed: f.listed}
	}
	f.add(s)
	d.flows.resize(held, f.size())
}

func (f *flow) size() int { return f.earlySize + f.stream.size() }

func (f *flow) add(s segment) {
	if after(s.seq, f.next) <= 0 || f.dull() && len(f.early) == 0 {
		f.accept(s)
		f.drain()
		return
	}
	s.data = bytes.Clone(s.data)
	i, _ := slices.BinarySearchFunc(f.early, s.seq, func(s segment, seq uint32) int { return after(s.seq, seq) })
	f.early = slices.Insert(f.early, i, s)
	f.earlySize += pieceCost + len(s.data)
	for f.earlySize > maxEarly || len(f.early) > maxPieces {
		f.skipGap()
	}
	if !f.listed && len(f.d.waiting) < maxWaiter {
		f.listed, f.d.waiting = true, append(f.d.waiting, f)
	}
}

// accept passes on what is new in s, even across a gap.
func (f *flow) accept(s segment) {
	seen := after(f.next, s.seq)
	if seen < 0 {
		f.lose()
		f.next, seen = s.seq, 0
	}
	if seen > len(s.data)+s.missing {
		return
	}
	if seen < len(s.data) {
		f.write(s.data[seen:], s.at)
	}
	end := s.seq + uint32(len(s.data)+s.missing)
	if s.missing > 0 && end != f.next || s.last {
		f.lose()
	}
	f.next = end
}

func (f *flow) drain() {
	for len(f.early) > 0 && after(f.early[0].seq, f.next) <= 0 {
		f.accept(f.pop())
	}
}

func (f *flow) pop() segment {
	s := f.early[0]
	f.early[0] = segment{}
	if f.early = f.early[1:]; len(f.early) == 0 {
		f.early = nil
	}
	f.earlySize -= pieceCost + len(s.data)
	return s
}

func (f *flow) skipGap() {
	s := f.pop()
	if len(s.data) > 0 && f.known && !f.partial() { // lose counts the other case
		f.d.stats.Abandoned++
	}
	f.accept(s)
	f.drain()
}

func (f *flow) acknowledged(ack uint32) {
	for len(f.early) > 0 && after(ack, f.early[0].seq) >= 0 {
		f.skipGap()
	}
}

func (f *flow) close() {
	for len(f.early) > 0 {
		f.skipGap()
	}
	f.lose()
}

func (d *decoder) skipOldGaps() {
	d.waiting = slices.DeleteFunc(d.waiting, func(f *flow) bool {
		for len(f.early) > 0 && d.now.time.Sub(f.early[0].at.time).Abs() > gapLife {
			f.skipGap()
		}
		f.listed = len(f.early) > 0
		return !f.listed
	})
}
