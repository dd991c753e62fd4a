package negotiate

import (
	"slices"

	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/policy"
)

// companionFor returns the form in which a companion is offered beside a codec,
// and false if it does not go with that codec or is listed already.
func (d *draft) companionFor(companion mediatype.Format, primary mediatype.Mapping) (mediatype.Format, bool) {
	form := companion.Wrapping(primary)
	listed := slices.ContainsFunc(d.formats, func(m mediatype.Mapping) bool {
		once := form.Companion() == mediatype.WrapsFirst && companion.ClockRate == 0
		return form.Companion() != mediatype.WrapsEach && m.Name == form.Name && (once || m.ClockRate == form.ClockRate)
	})
	return form, !listed && (companion.ClockRate == 0 || companion.ClockRate == primary.ClockRate) && form.Validate() == nil
}

var (
	noCommonFormat = &Cause{NoCommonFormat, "there is no codec in common", "RFC 3264 §6.1"}
	noCodec        = &Cause{Reason: NoCommonFormat, Detail: "there is no codec to offer in it"}
	noSuchClock    = &Cause{Reason: NoPrimary, Detail: "no codec with its clock is kept"}
	nothingToCarry = &Cause{Reason: NoPrimary, Detail: "a format that it carries is not kept"}
)

// dropOrphans drops the companions whose codecs are gone, and rejects a section with no codec left.
func (st *step) dropOrphans(d *draft) {
	if d.eventsOnly && len(d.formats) > 0 && st.policy.Has(policy.EventStreams) {
		return
	}
	var present [mediatype.WrapsEach + 1]bool
	for i := range d.formats {
		present[min(d.formats[i].Companion(), mediatype.WrapsEach)] = true
	}
	stray := -1
	if present[mediatype.PerClockOrAny] && present[mediatype.Primary] && d.offered != nil && !st.policy.Strict() {
		stray = strayToKeep(d.formats)
	}
	d.drop(noSuchClock, func(m *mediatype.Mapping) bool {
		return m.IsCompanion() && !hasClock(d.formats, m.ClockRate) && !refers(m) && int(m.PayloadType) != stray
	})
	// rtx may carry red, so red's fate comes first.
	for _, level := range [...]mediatype.Companion{mediatype.WrapsFirst, mediatype.WrapsEach} {
		if present[level] {
			d.drop(nothingToCarry, func(m *mediatype.Mapping) bool { return m.Companion() == level && !carriesKept(*m, d.formats) })
		}
	}
	switch {
	case present[mediatype.Primary]:
	case d.offered != nil:
		d.rejected = noCommonFormat
	default:
		d.rejected = noCodec
	}
}

func isPrimary(m mediatype.Mapping) bool { return !m.IsCompanion() }

func hasPrimary(formats []mediatype.Mapping) bool { return slices.ContainsFunc(formats, isPrimary) }

func listsOnlyEvents(entries []rtpmap.Entry) bool {
	for i := range entries {
		if entries[i].Companion() != mediatype.PerClockOrAny {
			return false
		}
	}
	return true
}

func refers(m *mediatype.Mapping) bool {
	for range m.References() {
		return true
	}
	return false
}

func hasClock(formats []mediatype.Mapping, clockRate uint32) bool {
	for i := range formats {
		if formats[i].ClockRate == clockRate && !formats[i].IsCompanion() {
			return true
		}
	}
	return false
}

// carriesKept reports whether each number that m refers to is a format that it can carry.
func carriesKept(m mediatype.Mapping, formats []mediatype.Mapping) bool {
	for number := range m.References() {
		if k := numbered(formats, number); k == nil || k.Companion() >= m.Companion() {
			return false
		}
	}
	return true
}

// numbered returns the format that has a payload type, or nil.
func numbered(formats []mediatype.Mapping, payloadType uint8) *mediatype.Mapping {
	for i := range formats {
		if formats[i].PayloadType == payloadType {
			return &formats[i]
		}
	}
	return nil
}

// strayToKeep returns the number of a companion to keep although no codec has
// its clock, or -1. Many phones offer DTMF only at 8000, whatever the codec.
func strayToKeep(formats []mediatype.Mapping) int {
	stray := -1
	for i := range formats {
		switch m := &formats[i]; {
		case m.Companion() != mediatype.PerClockOrAny:
		case hasClock(formats, m.ClockRate):
			return -1
		case stray < 0 || m.ClockRate == 8000:
			stray = int(m.PayloadType)
		}
	}
	return stray
}

// drop removes the formats for which doomed reports true. doomed sees d.formats whole.
func (d *draft) drop(cause *Cause, doomed func(*mediatype.Mapping) bool) {
	var gone numberSet
	count := len(d.dropped)
	for i := range d.formats {
		m := &d.formats[i]
		if !doomed(m) {
			continue
		}
		gone.add(m.PayloadType)
		if d.offered != nil {
			d.dropped = append(d.dropped, dropped{payloadType: int(m.PayloadType), cause: cause})
		} else {
			d.dropped = append(d.dropped, dropped{-1, m.Format.String(), cause})
		}
	}
	if len(d.dropped) > count {
		d.formats = slices.DeleteFunc(d.formats, func(m mediatype.Mapping) bool { return gone.has(m.PayloadType) })
	}
}
