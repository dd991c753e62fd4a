package mediatype

import (
	"iter"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/rule"
)

// A Format is one configuration of a media type: what a=rtpmap and a=fmtp say
// together. A [Set] makes them; a literal has none of its type's rules.
type Format struct {
	Name      string // as registered, or as written if the type is unknown
	ClockRate uint32
	kind      namedKind
	Channels  int
	Params    fmtp.List
	typ       *Type
}

// A namedKind is the place in namedKinds of the kind that a spec names, or 0. It keeps a Format small.
type namedKind uint8

var namedKinds = [...]Kind{"", Audio, Video, Text, Image, Application}

// A Mapping binds a format to a payload type number.
type Mapping struct {
	PayloadType uint8
	Format
}

func (f *Format) def() *Type {
	if f.typ == nil {
		return unlisted
	}
	return f.typ
}

// Type returns the format's declaration, and false if its set had none.
func (f Format) Type() (Type, bool) { return f.def().clone(), f.typ != nil }

// Kind returns the kind of m= line in which the format is offered. An unknown
// type is video if its clock is 90000, and audio otherwise.
func (f Format) Kind() Kind {
	switch {
	case f.kind != 0:
		return namedKinds[f.kind]
	case f.typ != nil:
		return f.typ.Kinds[0]
	case f.ClockRate == videoClock:
		return Video
	}
	return Audio
}

// Fits reports whether an m= line of that kind may carry the format.
func (f Format) Fits(kind Kind) bool {
	if f.kind != 0 {
		return namedKinds[f.kind] == kind
	}
	return f.typ == nil || slices.Contains(f.typ.Kinds, kind)
}

// Companion says how the format depends on others.
func (f Format) Companion() Companion { return f.def().Companion }

// IsCompanion reports whether the format is useless without another.
func (f Format) IsCompanion() bool { return f.def().Companion != Primary }

// FrameTime returns the length of one frame, or 0 if there is no fixed one.
func (f Format) FrameTime() time.Duration {
	t := f.def()
	if t.FrameTimeOf != nil {
		return t.FrameTimeOf(f)
	}
	return t.FrameTime
}

// StaticPayloadType returns the number that RFC 3551 §6 gives the format, if any.
func (f Format) StaticPayloadType() (uint8, bool) {
	for _, s := range f.def().Statics {
		if s.ClockRate == f.ClockRate && s.Channels == f.Channels {
			return s.PayloadType, true
		}
	}
	return 0, false
}

// Same reports whether two valid formats are the same bit pattern on the wire:
// the name, the clock, the channels and every identifying parameter agree.
func (f Format) Same(other Format) bool {
	return f.ClockRate == other.ClockRate && f.Channels == other.Channels &&
		(f.Name == other.Name || strings.EqualFold(f.Name, other.Name)) && f.differingParam(other.Params) == nil
}

// differingParam returns the first parameter that makes other another format.
func (f *Format) differingParam(other fmtp.List) *Param {
	if f.Params == other {
		return nil
	}
	params := f.def().Params
	for i := range params {
		if p := &params[i]; (p.Role == Identity || p.Identify != nil) && !p.identical(f.Params, other) {
			return p
		}
	}
	return nil
}

// Validate checks the clock, the channels and every declared parameter, alone
// and together. It ignores unknown parameters. The error is an [*Error].
func (f Format) Validate() error {
	t := f.def()
	if f.ClockRate == 0 || len(t.ClockRates) > 0 && !slices.Contains(t.ClockRates, f.ClockRate) {
		return broken(rule.FormatClock, t.Cite, "%s has no RTP clock of %d: want %s", rule.Excerpt(f.Name), f.ClockRate, t.clocks())
	}
	if most := max(t.MaxChannels, t.NominalChannels, 1); f.Channels < 1 || f.Channels > most {
		return broken(rule.FormatChannels, t.Cite, "%s cannot have %d channels: want %s", rule.Excerpt(f.Name), f.Channels, oneTo(most))
	}
	if err := f.validateParams(); err != nil || t.Validate == nil {
		return err
	}
	if err := t.Validate(f); err != nil {
		return err
	}
	return nil
}

func (f *Format) validateParams() error {
	t := f.def()
	for i := range t.Params {
		p := &t.Params[i]
		value, err := p.Grammar.Text(f.Params)
		if err != nil {
			return &Error{Rule: rule.FMTPValue.ID, Cite: t.Cite, Detail: f.Name + ": " + err.Error(), Err: err}
		}
		if value == "" && p.Required {
			return broken(rule.FMTPRequired, t.Cite, "%s needs the parameter %s: %s", f.Name, p.Grammar.Name(), p.Grammar.Allowed())
		}
	}
	return nil
}

func oneTo(most int) string {
	if most == 1 {
		return "1"
	}
	return "1 to " + strconv.Itoa(most)
}

func (t *Type) clocks() string {
	if len(t.ClockRates) == 0 {
		return "a positive rate"
	}
	rates := make([]string, len(t.ClockRates))
	for i, rate := range t.ClockRates {
		rates[i] = strconv.FormatUint(uint64(rate), 10)
	}
	return strings.Join(rates, " or ")
}

// Values yields the parameters under lower-case names. A bare form comes under
// the name that its grammar has.
func (f Format) Values() iter.Seq2[string, string] {
	return func(yield func(name, value string) bool) {
		for name, value := range f.Params.All() {
			if name == "" {
				name = f.def().bareName()
			}
			if !yield(strings.ToLower(name), value) {
				return
			}
		}
	}
}

// AppendEncoding appends the format as a=rtpmap names it, such as G719/48000/2.
func (f Format) AppendEncoding(b []byte) []byte {
	b = append(b, f.Name...)
	if f.ClockRate == 0 {
		return b
	}
	b = strconv.AppendUint(append(b, '/'), uint64(f.ClockRate), 10)
	if f.Channels > 1 {
		b = strconv.AppendInt(append(b, '/'), int64(f.Channels), 10)
	}
	return b
}

// String returns the format as a spec that [Set.Parse] reads.
func (f Format) String() string {
	var b []byte
	if f.kind != 0 {
		b = append(append(b, namedKinds[f.kind]...), '/')
	}
	b = f.AppendEncoding(b)
	if !f.Params.IsEmpty() {
		b = append(append(b, ';'), f.Params.String()...)
	}
	return string(b)
}

// String returns the number and the format.
func (m Mapping) String() string { return strconv.Itoa(int(m.PayloadType)) + " " + m.Format.String() }
