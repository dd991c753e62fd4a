package negotiate

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/policy"
)

// ErrNewerSave means that a later release saved the session, in a format that this one cannot read.
var ErrNewerSave = errors.New("saved by a later release")

// Restore returns the session that [Session.Save] saved, in this or an earlier
// release. The policy may differ from the one that it had. Without [At], its
// streams keep their addresses.
func Restore(pol *policy.Policy, data []byte, opts ...Option) (*Session, error) {
	if pol == nil {
		return nil, errNoPolicy()
	}
	s := NewSession(pol, opts...)
	if err := s.restore(data); err != nil {
		return nil, fmt.Errorf("restoring the session: %w", err)
	}
	return s, nil
}

func (s *Session) restore(data []byte) error {
	var head struct {
		Version int `json:"version"`
	}
	if err := json.Unmarshal(data, &head); err != nil {
		return fmt.Errorf("not a saved session: %w", err)
	}
	if head.Version < 1 {
		return errors.New("not a saved session: it has no format version")
	}
	if head.Version > saveVersion {
		return fmt.Errorf("%w: it has format version %d, and this release reads up to %d", ErrNewerSave, head.Version, saveVersion)
	}
	var saved savedSession
	if err := json.Unmarshal(data, &saved); err != nil {
		return fmt.Errorf("it is damaged: %w", err)
	}
	s.origin, s.lastSent = origin{saved.Origin.ID, saved.Origin.Version, saved.Origin.Address}, saved.LastSent.text()
	started := saved.Current != nil || saved.Pending != nil || s.lastSent != "" || s.origin.version != 0
	if started && !s.origin.valid() {
		return errors.New("its origin is damaged")
	}
	if started && reread(s.lastSent).Origin.Line == 0 {
		return errors.New("the description that it sent last is damaged")
	}
	var err error
	if s.current, err = s.restoreExchange(saved.Current, true); err != nil {
		return fmt.Errorf("its current exchange is damaged: %w", err)
	}
	if s.pending, err = s.restoreExchange(saved.Pending, false); err != nil {
		return fmt.Errorf("its pending offer is damaged: %w", err)
	}
	if s.early, err = s.restoreExchange(saved.Early, true); err != nil {
		return fmt.Errorf("its provisional answer is damaged: %w", err)
	}
	if s.early != nil && (s.pending == nil || s.early.offer != s.pending.offer) {
		return errors.New("its provisional answer has no offer")
	}
	s.holding = saved.Holding
	if len(s.host.at) == 0 {
		for _, e := range [...]*exchange{s.current, s.pending} {
			if e != nil {
				At(e.at...).apply(&s.host)
			}
		}
	}
	return nil
}

func (o origin) valid() bool {
	a := o.address
	a.Port = 1
	return o.version >= 1 && o.version < math.MaxInt64 && o.id <= math.MaxInt64 && a.writable()
}

func (t savedText) text() string { return t.Text + string(t.Bytes) }

func (s *Session) restoreExchange(saved *savedExchange, complete bool) (e *exchange, err error) {
	if saved == nil {
		return e, nil
	}
	e = &exchange{policy: s.policy, offer: saved.Offer.text(), answer: saved.Answer.text(), weOffered: saved.WeOffered, at: saved.At, secured: saved.Secured, hostUfrag: saved.HostUfrag, deviations: saved.Deviations}
	if _, err := sdptext.ReadString(e.theirs(), unlimited); complete && err != nil {
		return nil, fmt.Errorf("the peer's description: %w", err)
	}
	ours, err := sdptext.ReadString(e.ours(), unlimited)
	if err != nil {
		return nil, fmt.Errorf("our description: %w", err)
	}
	offered := len(reread(e.offer).Sections)
	if len(ours.Sections) != offered || len(saved.Streams) < offered || e.weOffered && len(saved.Streams) != offered || !complete && !e.weOffered {
		return nil, errors.New("its streams do not match its descriptions")
	}
	for i := range saved.Streams {
		sl, err := s.restoreSlot(&saved.Streams[i])
		if err == nil && sl.rejected == nil && (i >= offered || sl.joined && !ours.Sections[i].Connection.IP.IsMulticast()) {
			err = errors.New("it does not match its section")
		}
		if err != nil {
			return nil, fmt.Errorf("stream %d: %w", i, err)
		}
		e.slots = append(e.slots, sl)
	}
	return e, nil
}

func (s *Session) restoreSlot(saved *savedSlot) (slot, error) {
	sl := slot{
		kind: saved.Media, proto: saved.Protocol, stub: saved.Stub,
		address: saved.Address, joined: saved.Joined, ssrc: saved.SSRC, secured: saved.Secured, changed: saved.Changed, rejected: saved.Rejected,
	}
	for _, token := range append(strings.Split(sl.proto, "/"), string(sl.kind), sl.stub) {
		if !sdptext.IsToken(token) {
			return sl, errors.New("its m= line is not made of tokens")
		}
	}
	if sl.rejected == nil && !sl.address.writable() {
		return sl, errors.New("its address is not valid")
	}
	for _, e := range saved.Extensions {
		if e.ID < 1 || e.ID > 255 {
			return sl, fmt.Errorf("the extension ID %d is not valid", e.ID)
		}
	}
	sl.extensionIDs = saved.Extensions
	for _, b := range saved.Numbers {
		f, ok := rtpmap.ParseEncoding(s.policy.CodecSet().Types(), b.Encoding)
		var err error
		if f.Params, err = fmtp.Parse(b.Params); !ok || err != nil || b.PayloadType > 127 {
			return sl, fmt.Errorf("payload type %d is not valid", b.PayloadType)
		}
		sl.history = append(sl.history, rtpmap.Binding{Mapping: mediatype.Mapping{PayloadType: b.PayloadType, Format: f}, Ours: b.Ours})
	}
	for _, d := range saved.Dropped {
		sl.dropped = append(sl.dropped, dropped{d.PayloadType, d.Format, &d.Cause})
	}
	return sl, nil
}
