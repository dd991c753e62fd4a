// Package mediacheck judges the RTP of one call against its offers and answers.
//
// A packet belongs to a stream by its destination address and port. Where the
// capture leaves doubt, as around a re-offer or after loss, the sender gets the
// benefit of it. Nothing is built for a call until its first packet comes.
package mediacheck

import (
	"net/netip"
	"slices"
	"time"

	"github.com/pion/rtp"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/payload"
)

const (
	// inFlight is how long what an exchange replaced stays valid.
	inFlight = 2 * time.Second
	// maxTerms bounds the offers and agreements that are valid at once.
	maxTerms = 16
)

// A Side is one of the two parties, 0 or 1, for the whole call.
type Side uint8

func (s Side) other() Side { return s ^ 1 }

// A Packet is a UDP datagram. Its Data is not kept.
type Packet struct {
	Number   int
	Time     time.Time
	From, To netip.AddrPort
	Data     []byte
	Cut      bool // the capture has only the start of it
}

// A Watcher follows one dialog. It is not safe for use concurrently with itself or its forks.
type Watcher struct {
	codecs *payload.Codecs
	terms  []term // oldest first
	forks  *forks // nil if there is no other
	keyed  bool   // DTLS or ZRTP was seen, which may set up SRTP without a word in the SDP

	sources []*source
	faults  []tally
	packet  rtp.Packet
	frames  []payload.Frame
}

// forks are the watchers that began with one offer.
type forks struct {
	answered []*Watcher // in the order of their last answers
}

// New returns a watcher for a call. codecs may be nil for [payload.Builtin].
func New(codecs *payload.Codecs) *Watcher {
	if codecs == nil {
		codecs = payload.Builtin()
	}
	return &Watcher{codecs: codecs}
}

// Offered notes an offer, whose formats may arrive from now on (RFC 3264 §5.1).
func (w *Watcher) Offered(at time.Time, by Side, offer *negotiate.Description) {
	w.Refused(at)
	if offer != nil {
		w.add(at, term{offerer: by, offer: offer})
	}
}

// Agreed notes the answer to the last offer. If a is nil, the answer could not
// be read, and only what the offer says is judged from now on.
func (w *Watcher) Agreed(at time.Time, offerer Side, a *negotiate.Agreement) {
	agreed := term{offerer: offerer, agreement: a}
	for i := range w.terms {
		t := &w.terms[i]
		if !t.ended && t.offerer == offerer {
			agreed.offer, agreed.text = t.offer, t.text
		}
		if a != nil || t.agreement != nil {
			t.end(at)
		}
	}
	if a == nil {
		return
	}
	w.add(at, agreed)
	if w.forks != nil {
		w.forks.answered = append(slices.DeleteFunc(w.forks.answered, func(f *Watcher) bool { return f == w }), w)
	}
}

// Refused notes that the pending offer, if any, will get no answer.
func (w *Watcher) Refused(at time.Time) {
	for i := range w.terms {
		if w.terms[i].agreement == nil {
			w.terms[i].end(at)
		}
	}
}

func (w *Watcher) add(at time.Time, t term) {
	w.terms = slices.DeleteFunc(w.terms, func(old term) bool { return !old.holds(at) })
	if len(w.terms) >= maxTerms {
		oldest := max(0, slices.IndexFunc(w.terms, func(old term) bool { return old.ended }))
		w.terms = slices.Delete(w.terms, oldest, oldest+1)
	}
	w.terms = append(w.terms, t)
}

// Fork returns a watcher with the same exchanges and no faults, for another answerer.
func (w *Watcher) Fork() *Watcher {
	if w.forks == nil {
		w.forks = &forks{}
		if slices.ContainsFunc(w.terms, func(t term) bool { return t.agreement != nil }) {
			w.forks.answered = []*Watcher{w}
		}
	}
	return &Watcher{codecs: w.codecs, terms: slices.Clone(w.terms), forks: w.forks}
}

// Addresses returns where the call may receive RTP, each once.
func (w *Watcher) Addresses() []netip.AddrPort {
	var all []netip.AddrPort
	for i := range w.terms {
		all = w.terms[i].appendAddresses(all)
	}
	slices.SortFunc(all, netip.AddrPort.Compare)
	return slices.Compact(all)
}

// End returns the faults in the order of their first packets, and forgets them.
func (w *Watcher) End() []Fault {
	var faults []Fault
	for i := range w.faults {
		faults = append(faults, w.faults[i].Fault)
	}
	w.faults, w.sources = nil, nil
	return faults
}
