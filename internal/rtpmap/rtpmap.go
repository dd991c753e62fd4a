// Package rtpmap reads what the payload types of a media section mean, from
// its m= line, its a=rtpmap and a=fmtp lines and the tables of RFC 3551.
package rtpmap

import (
	"errors"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
)

// An Entry is one payload type of an m= line.
type Entry struct {
	mediatype.Mapping
	MapLine, FMTPLine int           // 0 when there is none
	Line              int           // the one that says most about it
	Fault             *rule.Finding // why the format cannot be used; nil if it can
}

// IsRTP reports whether the formats of a transport protocol are payload types.
func IsRTP(proto string) bool {
	for part := range strings.SplitSeq(proto, "/") {
		if strings.EqualFold(part, "RTP") {
			return true
		}
	}
	return false
}

// Read appends to entries the section's payload types in order, each once. The
// findings are the deviations that leave every entry as usable as it was.
func Read(entries []Entry, s *sdptext.Section, types *mediatype.Set) ([]Entry, []rule.Finding) {
	r := reader{types: types}
	first := len(entries)
	entries = slices.Grow(entries, min(strings.Count(s.Formats, " ")+1, len(r.position)))
	for token, rest := sdptext.CutField(s.Formats); token != ""; token, rest = sdptext.CutField(rest) {
		number, ok := PayloadType(token)
		switch {
		case !ok:
			r.note(rule.PayloadTypeNumber.At(s.Line, "%q is not a payload type", rule.Excerpt(token)))
		case r.position[number] != 0:
			r.note(rule.PayloadTypeRepeated.At(s.Line, "payload type %d is listed again", number))
		default:
			entries = append(entries, Entry{})
			e := &entries[len(entries)-1]
			e.PayloadType, e.Line = number, s.Line
			r.position[number] = uint8(len(entries) - first)
		}
	}
	for i := range s.Lines {
		line := &s.Lines[i]
		if line.Attr != sdptext.RTPMap && line.Attr != sdptext.FMTP {
			continue
		}
		number, value, ok := CutPayloadType(line.Value)
		if !ok || r.position[number] == 0 {
			continue
		}
		if e := &entries[first+int(r.position[number])-1]; line.Attr == sdptext.RTPMap {
			r.readMap(e, int(line.Number), value)
		} else {
			r.readParams(e, int(line.Number), value)
		}
	}
	for i := first; i < len(entries); i++ {
		r.finish(&entries[i])
	}
	return entries, r.findings
}

type reader struct {
	types    *mediatype.Set
	position [128]uint8 // 1-based, among the section's entries
	findings []rule.Finding
}

// mostFindings bounds what is reported about one section.
const mostFindings = 16

func (r *reader) note(f rule.Finding) {
	if len(r.findings) < mostFindings {
		r.findings = append(r.findings, f)
	}
}

func (e *Entry) fail(f rule.Finding) {
	if e.Fault == nil {
		e.Fault = &f
	}
}

func (r *reader) readMap(e *Entry, line int, encoding string) {
	f, ok := ParseEncoding(r.types, encoding)
	if !ok {
		syntax := rule.RTPMapSyntax.At(line, "%q is not NAME/CLOCK or NAME/CLOCK/CHANNELS", rule.Excerpt(encoding))
		name, _, _ := strings.Cut(encoding, "/")
		if f, ok = r.types.Static(e.PayloadType); !ok || !strings.EqualFold(f.Name, strings.TrimSuffix(encoding, "/")) {
			if known, ok := r.types.Lookup(name); ok && known.Cite != "" {
				syntax.Cite = known.Cite // which has the legal clocks and channels
			}
			if e.MapLine == 0 && sdptext.IsToken(name) {
				e.Name = name
			}
			e.MapLine, e.Line = line, line
			e.fail(syntax)
			return
		}
		r.note(syntax) // only the clock is missing, and the profile has it
	}
	if f.Params = e.Params; e.MapLine == 0 {
		e.Format, e.MapLine, e.Line = f, line, line
		return
	}
	repeated := rule.RTPMapConflict.At(line, "payload type %d already has an a=rtpmap", e.PayloadType)
	if e.Same(f) {
		r.note(repeated)
	} else {
		e.fail(repeated)
	}
}

func (r *reader) readParams(e *Entry, line int, text string) {
	if e.FMTPLine == 0 {
		e.FMTPLine = line
	} else {
		r.note(rule.FMTPRepeated.At(line, "payload type %d already has an a=fmtp", e.PayloadType))
		const longest = 4096 // keeps the cost of joining linear
		if len(e.Params.String()) > longest {
			e.fail(rule.FMTPRepeated.At(line, "payload type %d has too many a=fmtp lines", e.PayloadType))
			return
		}
		text = e.Params.String() + ";" + text
	}
	var err error
	if e.Params, err = fmtp.Parse(text); err != nil {
		e.fail(rule.FMTPValue.At(line, "%v", err))
	}
}

// finish applies the static assignments, and judges the format.
func (r *reader) finish(e *Entry) {
	if e.PayloadType >= 72 && e.PayloadType <= 76 {
		e.fail(rule.PayloadTypeReserved.At(e.Line, "payload type %d is reserved", e.PayloadType))
	}
	if e.MapLine == 0 {
		static, ok := r.types.Static(e.PayloadType)
		if !ok {
			e.fail(rule.RTPMapMissing.At(e.Line, "payload type %d has no a=rtpmap and no static meaning", e.PayloadType))
			return
		}
		static.Params = e.Params
		e.Format = static
	}
	if e.Fault == nil {
		e.validate()
	}
}

func (e *Entry) validate() {
	if err := e.Validate(); err != nil {
		f := FindingOf(err, e.Line)
		if f.Rule != rule.FormatClock && f.Rule != rule.FormatChannels {
			f.Line = e.ParamLine()
		}
		e.fail(f)
	}
}

// Assume gives an entry that lacks its a=rtpmap the encoding of another format.
func (e *Entry) Assume(f mediatype.Format) {
	f.Params = e.Params
	e.Format, e.Fault = f, nil
	e.validate()
}

// ParamLine returns the line on which the parameters stand, or would.
func (e *Entry) ParamLine() int {
	if e.FMTPLine != 0 {
		return e.FMTPLine
	}
	return e.Line
}

// FindingOf places a media type's error on a line.
func FindingOf(err error, line int) rule.Finding {
	var fault *mediatype.Error
	if !errors.As(err, &fault) {
		return rule.FormatRule.At(line, "%v", err)
	}
	broken := rule.ByID(fault.Rule)
	if broken == nil {
		broken = rule.FormatRule
	}
	f := broken.At(line, "%s", fault.Detail)
	if fault.Cite != "" {
		f.Cite = fault.Cite
	}
	return f
}
