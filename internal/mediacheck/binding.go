package mediacheck

import (
	"fmt"
	"strings"
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
)

// A family is a group of formats with rules of its own.
type family uint8

const (
	plain family = iota
	g719
	g7221
	gsmHR
	amr
	opus
	event
	irregular // a payload's frames do not tell the next packet's timestamp
)

// A profile has the clauses of a format. An empty one leaves the rule's own.
type profile struct {
	family     family
	header     string // on timestamps and markers
	parameters string
}

var profiles = map[string]profile{
	"G719":            {g719, "RFC 5404 §5.1", "RFC 5404 §7.1"},
	"G7221":           {g7221, "RFC 5577 §3.1", ""},
	"GSM-HR-08":       {gsmHR, "RFC 5993 §5.1", "RFC 5993 §7.1"},
	"AMR":             {amr, "RFC 4867 §4.1", "RFC 4867 §8.1"},
	"AMR-WB":          {amr, "RFC 4867 §4.1", "RFC 4867 §8.2"},
	"OPUS":            {opus, "RFC 7587 §4.1", "RFC 7587 §6.1"},
	"TELEPHONE-EVENT": {family: event},
	"RED":             {family: irregular},
	"QCELP":           {family: irregular},
	"MPA":             {family: irregular},
	"MP2T":            {family: irregular},
}

// A binding is an agreed format, with its parameters read once.
type binding struct {
	*payload.Format
	profile
	meaning   string           // equal for two bindings that judge alike
	clockCite string           // the clause that defines the clock
	unpacker  payload.Unpacker // nil if the format can only be relayed
	spread    payload.Spread

	constantRate int    // CBR, or 0
	noSID        string // the parameter that forbids SID frames, if one does
	modes        []int  // nil for all
	octetAligned bool
	events       fmtp.EventSet
	eventsStated bool
}

// newBinding ignores the errors of parameters: negotiation drops a format that has one.
func newBinding(l *leg, f *payload.Format) *binding {
	b := &binding{Format: f, profile: profiles[strings.ToUpper(f.Name)]}
	b.meaning = fmt.Sprint(f.Format.String(), f.MaxPacketTime, f.MaxBitrate, l.encrypted)
	if b.clockCite = b.header; b.clockCite == "" {
		declared, _ := f.Type()
		b.clockCite = declared.Cite
	}
	if u, err := (payload.Setup{Format: *f, Flow: l.stream.Receive}).NewUnpacker(); err == nil {
		b.unpacker = u
	}
	if u, ok := b.unpacker.(payload.SpreadUnpacker); ok {
		b.spread = u.Spread()
		if b.family == plain {
			b.family = irregular
		}
	}
	if f.Kind() == mediatype.Video { // a picture spans packets, and need not follow the last in time
		b.family = irregular
	}
	switch b.family {
	case g719:
		b.constantRate, _, _ = fmtp.G719CBR.Get(f.Params)
	case amr:
		b.modes, _, _ = fmtp.AMRWBModeSet.Get(f.Params)
		aligned, _, _ := fmtp.AMROctetAlign.Get(f.Params)
		b.octetAligned = aligned == 1
	case event:
		b.readEvents(find(l.listed, f.PayloadType))
	default:
		for _, annex := range [...]fmtp.Param[bool]{fmtp.G723AnnexA, fmtp.G729AnnexB} {
			if allowed, stated, err := annex.Get(f.Params); err == nil && stated && !allowed {
				b.noSID = annex.Name()
			}
		}
	}
	return b
}

// readEvents prefers the receiver's own words, since a default binds less than a list.
func (b *binding) readEvents(listed *mediatype.Mapping) {
	if listed == nil {
		listed = &b.Mapping
	}
	if b.events, b.eventsStated, _ = fmtp.Events.Get(listed.Params); !b.eventsStated {
		b.events = fmtp.EventRange(0, 15)
	}
}

// repeats reports a format of 20 ms frames that may send each more than once.
func (b *binding) repeats() bool { return b.family == g719 || b.family == gsmHR || b.family == amr }

// frameTicks is the length of a frame of a format that repeats.
func (b *binding) frameTicks() int32 { return max(1, b.ticks(20*time.Millisecond)) }

func (b *binding) ticks(d time.Duration) int32 {
	return int32(d.Seconds()*float64(b.ClockRate) + 0.5)
}

func (b *binding) duration(ticks int64) time.Duration {
	return time.Duration(float64(ticks) * float64(time.Second) / float64(max(1, b.ClockRate)))
}
