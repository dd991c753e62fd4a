package mediatype

import (
	"cmp"

	"github.com/sdpneg/sdpneg/fmtp"
)

// telephoneEvent declares audio/telephone-event (RFC 4733 §7.1.1).
func telephoneEvent() Type {
	const dtmf = "0-15" // RFC 4733 §2.5.1.1
	return Type{
		Name: "telephone-event", Kinds: []Kind{Audio}, Cite: "RFC 4733 §2.4",
		DefaultClockRate: narrowbandClock, Companion: PerClockOrAny,
		Params: []Param{{
			Grammar: fmtp.Events, Role: Receiver, Default: dtmf,
			// RFC 4733 §2.5.2.1: the list is always written, and it is our own.
			State: func(t Turn) (string, error) { return cmp.Or(text(fmtp.Events, t.Own), dtmf), nil },
		}},
	}
}
