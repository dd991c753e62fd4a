package dialog

import (
	"bytes"
	"slices"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/internal/printable"
)

// Signal takes a description whose type is "offer", "answer" or "pranswer", as
// browsers write them (RFC 8829). Those on one connection, or in one text, form a
// sequence in which the o= line tells the parties and the sessions apart.
func (t *Tracker) Signal(at Sighting, kind string, sdp []byte) {
	t.advance(at.Time)
	key := "\n" + min(at.From, at.To) + "\n" + max(at.From, at.To) // no Call-ID has a line break
	c := t.calls[key]
	if c == nil {
		c = t.open(key)
	}
	defer t.touch(c, established)

	kind = printable.Line(kind)
	b, fresh := c.body(bodyKey{method: kind}, kind, at.Source(sdp))
	switch {
	case kind == "offer" && fresh:
		c.signalOffer(at, b)
	case kind == "answer" || kind == "pranswer":
		c.signalAnswer(at, b, fresh)
	}
	if kind != "offer" {
		c.alone(b)
	}
}

// signalOffer keeps each party's origin where a SIP leg has its tag.
func (c *call) signalOffer(at Sighting, b *body) {
	who := origin(b.SDP)
	i := slices.IndexFunc(c.legs, func(l *leg) bool { return slices.Contains(l.tags[:], who) })
	if i < 0 {
		c.add(&leg{phase: established, tags: [2]string{who}, session: c.newSession()})
		i = len(c.legs) - 1
	}
	l, by := c.legs[i], conformance.Caller
	if l.tags[by] != who {
		by = conformance.Callee
	}
	for _, x := range l.transactions {
		x.before = nil
	}
	l.offer(at.Time, l.begin(&transaction{by: by}), by, b)
}

// signalAnswer pairs b if exactly one offer can be the one that it answers. An
// answer that was seen before may be an echo, and pairs with nothing.
func (c *call) signalAnswer(at Sighting, b *body, fresh bool) {
	if !fresh {
		return
	}
	who := origin(b.SDP)
	var (
		waiting []*leg
		offer   *transaction
	)
	for _, l := range c.legs {
		for _, x := range l.transactions {
			answerer := l.tags[other(x.offerer)]
			if (x.pending() || x.before != nil) && (answerer == "" || answerer == who) && (at.From == "" || b.Sender != x.offer.Sender) {
				waiting, offer = append(waiting, l), x
			}
		}
	}
	if len(waiting) != 1 {
		for _, l := range waiting {
			for _, x := range l.transactions {
				l.giveUp(x)
			}
			l.restart()
		}
		return
	}
	l := waiting[0]
	if offer.before != nil {
		l.reopen(offer)
	}
	l.tags[other(offer.offerer)] = who
	l.answer(at.Time, offer, b, b.in == "pranswer")
}

// origin returns the user name and session ID of the o= line. It is never empty.
func origin(sdp []byte) string {
	_, line, _ := bytes.Cut(sdp, []byte("\no="))
	line, _, _ = bytes.Cut(line, []byte("\n"))
	fields := bytes.Fields(line)
	return "o=" + string(bytes.Join(fields[:min(2, len(fields))], []byte(" ")))
}
