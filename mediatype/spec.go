package mediatype

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/internal/suggest"
)

// Parse reads a codec spec, [KIND/]NAME[/CLOCK[/CHANNELS]][;param=value]...:
// what this side would write in its own offer.
//
// The clock may be left out where the type has only one or a usual one. A
// companion without a clock keeps ClockRate 0, and follows the other codecs.
// A type that the set lacks needs its clock. As a spec is configuration, an
// unknown parameter of a known type is an error.
func (s *Set) Parse(spec string) (Format, error) {
	f, err := s.parseSpec(spec)
	if err == nil {
		err = f.checkSpec()
	}
	if err != nil {
		return Format{}, fmt.Errorf("codec %q: %w", rule.Excerpt(spec), err)
	}
	return f, nil
}

func (s *Set) parseSpec(spec string) (Format, error) {
	encoding, paramText, _ := strings.Cut(spec, ";")
	params, err := fmtp.Parse(paramText)
	if err != nil {
		return Format{}, err
	}
	parts := strings.Split(strings.TrimSpace(encoding), "/")
	var kind Kind
	if k := Kind(strings.ToLower(parts[0])); slices.Contains(namedKinds[1:], k) {
		kind, parts = k, parts[1:]
	}
	if strings.Contains(encoding, ",") {
		return Format{}, errors.New("a spec names one codec: give each by itself")
	}
	if len(parts) == 0 || len(parts) > 3 || !sdptext.IsToken(parts[0]) {
		return Format{}, errors.New("want NAME[/CLOCK[/CHANNELS]][;param=value]")
	}
	// RFC 4855 §3: a media type string has these two as parameters.
	var numbers [2]int
	for i, g := range [...]fmtp.Param[int]{rateParam, channelsParam} {
		if len(parts) > i+1 {
			if numbers[i], err = g.Parse(parts[i+1]); err != nil {
				return Format{}, err
			}
		}
		n, present, err := g.Get(params)
		if err != nil {
			return Format{}, err
		}
		if present && numbers[i] != 0 && n != numbers[i] {
			return Format{}, fmt.Errorf("%s is given as both %d and %d", g.Name(), numbers[i], n)
		}
		numbers[i], params = max(numbers[i], n), params.Without(g.Name())
	}
	f := s.Format(parts[0], uint32(numbers[0]), numbers[1], params)
	if f.typ != nil && kind != "" && !f.Fits(kind) {
		return Format{}, fmt.Errorf("%s is not a type of %s", f.Name, kind)
	}
	f.kind = namedKind(slices.Index(namedKinds[:], kind))
	return f, s.assumeClock(&f)
}

var (
	rateParam     = fmtp.Int("rate", 1, 1<<31-1)
	channelsParam = fmtp.Int("channels", 1, maxChannels)
)

// nicknames are what people call some types, and no a=rtpmap does.
var nicknames = map[string]string{
	"g711": "PCMU or PCMA", "g.711": "PCMU or PCMA", "g711u": "PCMU", "ulaw": "PCMU", "g711a": "PCMA", "alaw": "PCMA",
	"dtmf": "telephone-event", "rfc2833": "telephone-event", "rfc4733": "telephone-event",
}

func (s *Set) assumeClock(f *Format) error {
	switch t := f.typ; {
	case f.ClockRate != 0:
	case f.IsCompanion() && f.Channels > max(t.NominalChannels, 1):
		return fmt.Errorf("%s needs a clock beside its channels", f.Name)
	case f.IsCompanion():
	case t == nil && nicknames[strings.ToLower(f.Name)] != "":
		return fmt.Errorf("SDP calls %s %s", f.Name, nicknames[strings.ToLower(f.Name)])
	case t == nil:
		var names []string
		for _, t := range s.types {
			names = append(names, t.Name)
		}
		name := rule.Excerpt(f.Name)
		return fmt.Errorf("unknown media type %q%s; to list one that is not built in, give its clock: %s/8000",
			name, suggest.Hint(name, names), name)
	case t.usualClock() != 0:
		f.ClockRate = t.usualClock()
	default:
		return fmt.Errorf("%s needs its clock: %s", f.Name, t.clocks())
	}
	return nil
}

// checkSpec validates a local format, and respells its parameters as we write them.
func (f *Format) checkSpec() error {
	t := f.def()
	sample := *f
	if f.IsCompanion() {
		if p := t.reference(); p != nil && p.value(f.Params) != "" {
			return fmt.Errorf("%s names payload types, which the session assigns: leave it out", p.Grammar.Name())
		}
		legalClock := uint32(narrowbandClock)
		if len(t.ClockRates) > 0 {
			legalClock = t.ClockRates[0]
		}
		sample = f.Wrapping(Mapping{Format: Format{ClockRate: cmp.Or(f.ClockRate, legalClock), Channels: f.Channels}})
	}
	if err := sample.Validate(); err != nil {
		return err
	}
	var names []string
	for _, p := range t.Params {
		names = append(names, p.Grammar.Name())
	}
	for name, value := range f.Params.All() {
		switch lower := strings.ToLower(name); {
		case t.declares(name):
		case lower == "ptime" || lower == "maxptime":
			return fmt.Errorf("%s belongs to the stream, not to one codec: set it in the policy", lower)
		case !t.OpenParams:
			name = rule.Excerpt(cmp.Or(name, value))
			return fmt.Errorf("%s has no parameter %q%s", f.Name, name, suggest.Hint(name, names))
		}
	}
	var err error
	f.Params, err = t.build(f.Params, fmtp.List{}, func(p *Param) (string, error) { return p.value(f.Params), nil })
	if err == nil {
		// A rule may refuse a combination of values that are each legal.
		_, err = sample.Offer(Side{Sends: true, Receives: true})
	}
	return err
}
