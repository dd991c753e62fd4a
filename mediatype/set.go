package mediatype

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"sync"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/byname"
	"github.com/sdpneg/sdpneg/internal/sdptext"
)

// A Set is an immutable collection of types.
type Set struct {
	types   []*Type
	byName  byname.Table[*Type]
	statics map[uint8]Format
}

var builtin = sync.OnceValue(func() *Set {
	return newSet(slices.Concat(
		[]Type{g719(), g7221(), gsmHR()},
		profileAudio(),
		[]Type{opus(), amr(), amrWB(), ilbc(), telephoneEvent()},
		profileVideo(),
		[]Type{h264(), h265(), vp8(), vp9(), av1(), rtx()},
	), nil)
})

// Builtin returns the types that this package declares.
func Builtin() *Set { return builtin() }

// With returns the set with more types. One with the name of an existing type
// replaces it.
func (s *Set) With(types ...Type) (*Set, error) {
	for i := range types {
		if err := types[i].check(); err != nil {
			return nil, fmt.Errorf("mediatype: type %q: %w", types[i].Name, err)
		}
	}
	return newSet(types, s.types), nil
}

func newSet(added []Type, base []*Type) *Set {
	s := &Set{types: slices.Clone(base), statics: map[uint8]Format{}}
	for i := range added {
		t := added[i].clone()
		s.types = slices.DeleteFunc(s.types, func(old *Type) bool { return strings.EqualFold(old.Name, t.Name) })
		s.types = append(s.types, &t)
	}
	for _, t := range s.types {
		s.byName.Set(t.Name, t)
		for _, static := range t.Statics {
			s.statics[static.PayloadType] = Format{Name: t.Name, ClockRate: static.ClockRate, Channels: static.Channels, typ: t}
		}
	}
	return s
}

func (t *Type) check() error {
	switch {
	case !sdptext.IsToken(t.Name):
		return errors.New("the name must be an SDP token")
	case len(t.Kinds) == 0 || slices.ContainsFunc(t.Kinds, func(k Kind) bool { return !sdptext.IsToken(string(k)) }):
		return errors.New("it needs a kind of media, such as audio")
	case slices.ContainsFunc(t.Statics, func(s Static) bool { return s.PayloadType > 127 }):
		return errors.New("a payload type is at most 127")
	case slices.ContainsFunc(t.Statics, func(s Static) bool { return s.ClockRate == 0 || s.Channels < 1 }):
		return errors.New("a static payload type needs its clock and channels")
	case t.DefaultClockRate != 0 && len(t.ClockRates) > 0 && !slices.Contains(t.ClockRates, t.DefaultClockRate):
		return errors.New("its default clock is not one of its clocks")
	case t.FrameTime < 0 || t.DefaultPacketTime < 0:
		return errors.New("a duration is negative")
	case !slices.IsSorted(t.Bitrates) || len(t.Bitrates) > 0 && t.Bitrates[0] <= 0:
		return errors.New("its bit rates must be positive and in rising order")
	}
	for i, p := range t.Params {
		if p.Grammar == nil {
			return errors.New("a parameter has no grammar")
		}
		if earlier := (Type{Params: t.Params[:i]}); earlier.declares(p.Grammar.Key()) {
			return fmt.Errorf("the parameter %q is declared twice", p.Grammar.Name())
		}
		if p.Role == Shared && p.Agree == nil {
			return fmt.Errorf("the shared parameter %q needs Agree", p.Grammar.Name())
		}
	}
	return nil
}

// All yields the types in the order in which they were added.
func (s *Set) All() iter.Seq[Type] {
	return func(yield func(Type) bool) {
		for _, t := range s.types {
			if !yield(t.clone()) {
				return
			}
		}
	}
}

// Lookup finds a type by its name, in any case.
func (s *Set) Lookup(name string) (Type, bool) {
	if t := s.find(name); t != nil {
		return t.clone(), true
	}
	return Type{}, false
}

func (s *Set) find(name string) *Type { return s.byName.Get(name) }

// Static returns the format that a number means without an a=rtpmap
// (RFC 3551 §6).
func (s *Set) Static(payloadType uint8) (Format, bool) {
	f, ok := s.statics[payloadType]
	return f, ok
}

// Format returns the format that an a=rtpmap and an a=fmtp describe, valid or
// not. channels is 0 if the a=rtpmap has no count.
func (s *Set) Format(name string, clockRate uint32, channels int, params fmtp.List) Format {
	f := Format{Name: name, ClockRate: clockRate, Channels: channels, Params: params, typ: s.find(name)}
	if channels == 0 {
		f.Channels = 1
	}
	if t := f.typ; t != nil {
		f.Name = t.Name
		if t.NominalChannels != 0 {
			f.Channels = t.NominalChannels
		}
	}
	return f
}
