package negotiate

import (
	"cmp"
	"crypto/rand"
	"encoding/binary"
	"io"
	mathrand "math/rand/v2"
	"net/netip"

	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/policy"
)

// A Session is one side of the offers and answers of one call.
type Session struct {
	policy *policy.Policy
	host   host

	origin   origin
	lastSent string    // a rolled-back offer counts
	current  *exchange // the last one completed; nil before the first
	pending  *exchange // our unanswered offer
	early    *exchange // that offer with its provisional answer
	holding  bool
}

// origin is our o= line.
type origin struct {
	id, version uint64
	address     Address
}

// An exchange is an offer, its answer, and what the two texts do not tell. It
// is never changed once a session holds it, so clones share it.
type exchange struct {
	policy        *policy.Policy // under which it was made
	offer, answer string
	weOffered     bool
	at            []netip.AddrPort // from which the slots' addresses were taken
	slots         []slot
	secured       []mediatype.Kind // the kinds of media that earlier exchanges encrypted
	hostUfrag     string           // the last of the host's that was used
	deviations    []Deviation      // of the peer's description from its earlier ones
}

// A slot is our own state for one m= line.
type slot struct {
	kind         mediatype.Kind
	proto, stub  string // the protocol and one format, with which to write it disabled
	address      Address
	joined       bool // address is a multicast group that the peer offered
	ssrc         uint32
	secured      bool // it must be encrypted, as its kind of media has been
	changed      Change
	history      rtpmap.History // of the exchanges before this one
	extensionIDs extensionIDs   // likewise
	rejected     *Cause
	dropped      []dropped
}

func (e *exchange) ours() string {
	if e.weOffered {
		return e.offer
	}
	return e.answer
}

func (e *exchange) theirs() string {
	if e.weOffered {
		return e.answer
	}
	return e.offer
}

// NewSession returns a session before its first exchange. Without ICE, it
// needs a local address, from [At] or [OnSection].
func NewSession(pol *policy.Policy, opts ...Option) *Session {
	s := &Session{policy: pol}
	s.Configure(opts...)
	return s
}

// SetPolicy replaces the policy, for the exchanges to come.
func (s *Session) SetPolicy(pol *policy.Policy) { s.policy = pol }

// Configure applies options, for the exchanges to come.
func (s *Session) Configure(opts ...Option) {
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(&s.host)
		}
	}
}

// Clone returns an independent session in the same state. Clone one with a
// pending offer for each fork that answers it.
func (s *Session) Clone() *Session {
	clone := *s
	return &clone
}

// Rollback withdraws our pending offer, after the peer has refused it or on
// glare. Only the o= version survives, since the peer may have seen it, and
// the payload types that a provisional answer put in force.
func (s *Session) Rollback() error {
	if s.pending == nil {
		return &Error{Err: ErrNoOffer}
	}
	if s.current != nil {
		s.current = s.current.after(s.Streams())
		s.current.remember(s.early)
	}
	s.pending, s.early = nil, nil
	return nil
}

// latest returns the exchange whose result is in force.
func (s *Session) latest() *exchange { return cmp.Or(s.early, s.current) }

// Pending returns our offer that awaits its answer, or nil.
func (s *Session) Pending() *Description {
	if s.pending == nil {
		return nil
	}
	return &Description{text: s.pending.offer}
}

// Descriptions returns the two halves of the last exchange, or nil before the
// first: ours to send again, and the peer's for what the engine does not read.
func (s *Session) Descriptions() (ours, theirs *Description) {
	e := s.latest()
	if e == nil {
		return nil, nil
	}
	return &Description{text: e.ours()}, &Description{text: e.theirs()}
}

// Streams returns what the last exchange agreed, if only provisionally: one stream
// for each m= line, rejected ones included. Each call works it out anew, so keep the result.
func (s *Session) Streams() []Stream { return s.latest().streams() }

// PendingStreams returns the streams of our pending offer, or nil. Media may
// arrive before the answer does (RFC 3264 §5.1), so Receive has every offered
// format; nothing can be sent yet.
func (s *Session) PendingStreams() []Stream {
	if s.pending == nil {
		return nil
	}
	offer := reread(s.pending.offer)
	p := pairingFor(s.pending.policy, offer, offer, offerer)
	p.mode = unanswered
	streams := p.read()[offerer]
	for i := range streams {
		st := &streams[i]
		st.forgetPeer()
		s.pending.slots[i].annotate(st)
	}
	return streams
}

// Deviations returns where the peer's description in the last completed
// exchange departs from the RFCs, and was followed all the same.
func (s *Session) Deviations() []Deviation {
	e := s.latest()
	if e == nil {
		return nil
	}
	return e.peerDeviations(reread(e.offer), reread(e.answer))
}

// fill draws from the host's source of randomness.
func (s *Session) fill(b []byte) error {
	source := cmp.Or(s.host.random, rand.Reader)
	if _, err := io.ReadFull(source, b); err != nil {
		return hostFailed("reading the random source", err)
	}
	return nil
}

// random returns 64 bits for an identifier, which is public. The runtime's ChaCha8 gives them without a system call.
func (s *Session) random() (uint64, error) {
	if s.host.random == nil {
		return mathrand.Uint64(), nil
	}
	b := make([]byte, 8)
	err := s.fill(b)
	return binary.BigEndian.Uint64(b), err
}
