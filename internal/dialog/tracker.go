// Package dialog follows the calls in a stream of messages and media packets,
// pairs offers with answers as RFC 6337 does, and hands them to a checker.
//
// A call is a Call-ID. It has a leg for each dialog on each hop, so that what a
// proxy rewrote is never compared with the original. What several legs have in
// common is reported once.
package dialog

import (
	"container/list"
	"hash/maphash"
	"strings"
	"time"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/internal/printable"
	"github.com/sdpneg/sdpneg/negotiate"
)

// An Exchange is an offer and what became of it. The scan package documents the fields.
type Exchange struct {
	CallID, From, To  string
	Offer, Answer     conformance.Source
	OfferIn, AnswerIn string
	Status            int
	Declarative       bool
	Agreement         *negotiate.Agreement
}

// A Sighting is where and when a message was seen.
type Sighting struct {
	File     string
	Line     int  // of its first line, in a log
	OneLine  bool // its line ends are escaped, so all of it stands on Line
	Packet   int  // if not 0, lines count from each description's first
	Time     time.Time
	From, To string // the ends of the hop, as host:port; empty if unknown
}

// Source places a description that starts where s does.
func (s Sighting) Source(sdp []byte) conformance.Source {
	return conformance.Source{SDP: sdp, File: s.File, Line: s.Line, OneLine: s.OneLine, Packet: s.Packet, Sender: printable.Line(s.From)}
}

// Counts says how much a [Tracker] has seen.
type Counts struct {
	Descriptions, Cut, RTPPackets, Calls, Evicted int
}

// A phase decides how long a call may be idle.
type phase uint8

const (
	closed      phase = iota // remembered only to recognise retransmissions
	closing                  // over, but media may be in flight
	early                    // an INVITE has no final response
	established              // a dialog is confirmed
	phases
)

var patience = [phases]time.Duration{
	closed:      32 * time.Second, // 64*T1, RFC 3261 §17
	closing:     2 * time.Second,
	early:       5 * time.Minute, // more than Timer C, RFC 3261 §16.6
	established: time.Hour,
}

const (
	maxCalls = 10000
	// logTick is the time that a message without a timestamp counts for.
	logTick = 50 * time.Millisecond
)

// A Tracker holds the calls in progress.
type Tracker struct {
	Counts

	checker  *conformance.Checker
	finding  func(conformance.Finding)
	exchange func(Exchange)

	calls  map[string]*call
	queues [phases]list.List // of *call, the longest idle first
	routes routes
	seed   maphash.Seed

	now   time.Time     // the latest timestamp
	clock time.Duration // never runs backwards, as timestamps may
}

// New returns a tracker that reports to finding and exchange.
func New(checker *conformance.Checker, finding func(conformance.Finding), exchange func(Exchange)) *Tracker {
	return &Tracker{
		checker: checker, finding: finding, exchange: exchange,
		calls: map[string]*call{}, routes: routes{}, seed: maphash.MakeSeed(),
	}
}

// End ends every call, the oldest phase first.
func (t *Tracker) End() {
	for p := range phases {
		for t.queues[p].Len() > 0 {
			t.forget(t.longestIdle(p))
		}
	}
}

// advance moves the clock to at, and ends the calls that have been idle too long.
func (t *Tracker) advance(at time.Time) {
	before := t.clock
	switch step := at.Sub(t.now); {
	case at.IsZero():
		t.clock += logTick
	case t.now.IsZero() || step < -time.Minute: // captures joined end to end
		t.now = at
	case step > 0:
		t.now = at
		t.clock += min(step, 2*patience[established])
	}
	if t.clock/logTick == before/logTick {
		return
	}
	for p := range phases {
		for c := t.longestIdle(p); c != nil && t.clock-c.active > patience[p]; c = t.longestIdle(p) {
			if p == closing {
				c.end()
				t.touch(c, closed)
			} else {
				t.forget(c)
			}
		}
	}
}

func (t *Tracker) longestIdle(p phase) *call {
	if front := t.queues[p].Front(); front != nil {
		return front.Value.(*call)
	}
	return nil
}

// open starts a call, and makes room for it if need be.
func (t *Tracker) open(key string) *call {
	for p := closed; len(t.calls) >= maxCalls; p++ {
		if c := t.longestIdle(p); c != nil {
			t.forget(c)
			if p >= early {
				t.Evicted++
			}
		}
	}
	c := &call{tracker: t, key: strings.Clone(key), active: t.clock}
	c.queued = t.queues[closed].PushBack(c)
	t.calls[c.key] = c
	return c
}

// touch notes that c is active now, and in phase p.
func (t *Tracker) touch(c *call, p phase) {
	if p == c.phase {
		t.queues[p].MoveToBack(c.queued)
	} else {
		t.queues[c.phase].Remove(c.queued)
		c.queued = t.queues[p].PushBack(c)
	}
	c.phase, c.active = p, t.clock
}

func (t *Tracker) forget(c *call) {
	c.end()
	t.queues[c.phase].Remove(c.queued)
	delete(t.calls, c.key)
}
