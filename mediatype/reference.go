package mediatype

import (
	"iter"
	"strconv"
	"strings"
)

func (t *Type) reference() *Param {
	for i := range t.Params {
		if t.Params[i].Role == Reference {
			return &t.Params[i]
		}
	}
	return nil
}

// References yields the payload types that a wrapping companion carries.
func (f Format) References() iter.Seq[uint8] {
	return func(yield func(uint8) bool) {
		p := f.def().reference()
		if p == nil {
			return
		}
		for rest := p.value(f.Params); rest != ""; {
			var number string
			number, rest, _ = strings.Cut(rest, "/")
			if n, err := strconv.ParseUint(number, 10, 7); err == nil && !yield(uint8(n)) {
				return
			}
		}
	}
}

// Wrapping returns a companion as it is offered beside primary: at its clock,
// and referring to it if the type has a [Reference] parameter.
func (f Format) Wrapping(primary Mapping) Format {
	t := f.def()
	f.ClockRate = primary.ClockRate
	p := t.reference()
	if p == nil {
		return f
	}
	numbers := strconv.Itoa(int(primary.PayloadType))
	if t.Companion == WrapsFirst {
		// RFC 2198 §5: the primary encoding, then one level of redundancy.
		numbers += "/" + numbers
		f.Channels = primary.Channels
	}
	f.Params, _ = f.Params.With(p.Grammar.Key(), numbers) // digits are always one parameter
	return f
}
