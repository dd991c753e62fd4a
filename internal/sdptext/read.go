package sdptext

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/textenc"
)

// The limits that apply when a field of [Limits] is zero.
const (
	DefaultBytes    = 4 << 20
	DefaultSections = 2048
)

const maxFindingsPerRule = 100

// Limits bounds the size of a description. A zero field means the default.
type Limits struct{ Bytes, Sections int }

func (l Limits) checkBytes(size int) error {
	if limit := cmp.Or(l.Bytes, DefaultBytes); size > limit {
		return &Error{Cause: fmt.Sprintf("too large: over the limit of %d bytes", limit), TooLarge: true}
	}
	return nil
}

// An Error says why the input cannot be read. It holds no key material.
type Error struct {
	Line     int // 0 for the input as a whole
	Cause    string
	TooLarge bool // a limit was exceeded
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Cause
	}
	return fmt.Sprintf("line %d: %s", e.Line, e.Cause)
}

// Read reads one description in any Unicode encoding. It keeps no reference
// to data. The error is an [*Error].
func Read(data []byte, limits Limits) (*Description, error) {
	if err := limits.checkBytes(len(data)); err != nil {
		return nil, err
	}
	text, err := textenc.Decode(data)
	if err != nil {
		return nil, &Error{Cause: err.Error()}
	}
	return read(text, textenc.Detect(data), limits)
}

// ReadString is like [Read] for text that is already UTF-8, and does not copy it.
func ReadString(text string, limits Limits) (*Description, error) {
	return read(text, textenc.UTF8, limits)
}

// A reader works in two steps: scan cuts the text into lines, and build gives
// them their meaning.
type reader struct {
	desc   *Description
	counts map[*rule.Rule]int // findings so far

	// Set by scan.
	lines      []Line
	sections   int
	types      typeSet // of all lines
	lastLine   int32   // the number of the last line that is not blank
	openLine   int32   // the same, if that line has no ending
	legacyLine int32   // the first line that is not UTF-8
	wideGaps   bool    // some line has a tab or two spaces in a row
	binary     bool    // some line has a control character

	// Set by build.
	sessionTypes typeSet // of the session-only lines so far
	lastTime     byte    // the type of the latest t=, r= or z= line; 0 if that time description is void
}

func read(text string, encoding textenc.Encoding, limits Limits) (*Description, error) {
	if err := limits.checkBytes(len(text)); err != nil {
		return nil, err
	}
	r := reader{desc: &Description{Text: text}}
	if encoding != textenc.UTF8 {
		r.noteOnce(rule.Encoding, 1, "the text is in "+encoding.String())
	}
	if err := r.scan(text, cmp.Or(limits.Sections, DefaultSections)); err != nil {
		return nil, err
	}
	if err := r.checkWhole(); err != nil {
		return nil, err
	}
	if err := r.build(); err != nil {
		return nil, err
	}
	if len(r.desc.Findings) > 1 {
		slices.SortStableFunc(r.desc.Findings, func(a, b rule.Finding) int { return a.Line - b.Line })
	}
	return r.desc, nil
}

// admit counts a finding, and reports whether it is among the first most of its rule.
func (r *reader) admit(broken *rule.Rule, most int) bool {
	if r.counts[broken] >= most {
		return false
	}
	if r.counts == nil {
		r.counts = map[*rule.Rule]int{}
	}
	r.counts[broken]++
	return true
}

func (r *reader) add(broken *rule.Rule, number int32, message string) {
	finding := rule.Finding{Rule: broken, Cite: broken.Cite, Line: int(number), Message: message}
	r.desc.Findings = append(r.desc.Findings, finding)
}

// note reports a fault without quoting the input.
func (r *reader) note(broken *rule.Rule, number int32, message string) {
	if r.admit(broken, maxFindingsPerRule) {
		r.add(broken, number, message)
	}
}

// noteOnce reports a habit of the whole file, where it first shows.
func (r *reader) noteOnce(broken *rule.Rule, number int32, message string) {
	if r.admit(broken, 1) {
		r.add(broken, number, message)
	}
}

// noteLine reports a fault as a sentence whose subject is the quoted line.
func (r *reader) noteLine(broken *rule.Rule, line *Line, predicate string) {
	if !r.admit(broken, maxFindingsPerRule) {
		return
	}
	r.add(broken, line.Number, line.quote()+" "+predicate)
	if line.Attr == MaxPTime && broken.Cite == rule.PacketTimeValue.Cite {
		r.desc.Findings[len(r.desc.Findings)-1].Cite = "RFC 8866 §6.5"
	}
}

// quote returns the line in a form that is safe to show.
func (l *Line) quote() string {
	colon := ""
	if l.Key != "" && l.Value != "" {
		colon = ":"
	}
	const enough = 512 // for an excerpt; masking the rest of a huge line would be wasted
	text := string(rune(l.Type)) + "=" + l.Key + colon + l.Value
	return fmt.Sprintf("%q", rule.Excerpt(Mask(text[:min(len(text), enough)])))
}

// A typeSet holds lower-case type letters.
type typeSet uint32

func (s typeSet) has(letter byte) bool { return s&(1<<((letter-'a')&31)) != 0 }
func (s *typeSet) add(letter byte)     { *s |= 1 << ((letter - 'a') & 31) }

// checkWhole refuses text that is not a description, or only the start of one.
func (r *reader) checkWhole() error {
	plainlySDP := r.types.has('v') || r.types.has('m') || r.types.has('o') && r.types.has('t')
	complete := r.types.has('t') || r.types.has('m')
	switch {
	case r.lastLine == 0:
		return &Error{Cause: causeEmpty}
	case plainlySDP && complete:
		return r.checkLastLine()
	case r.binary:
		return &Error{Cause: causeBinary}
	case plainlySDP || strings.TrimSpace(r.desc.Text) == "v":
		return &Error{Line: int(r.lastLine), Cause: "truncated: the text ends before any t= or m= line"}
	}
	return &Error{Cause: "not SDP: there is no v= or m= line"}
}

const (
	causeEmpty  = "empty: there is no session description"
	causeBinary = "binary data, not SDP text"
)

// foreignFormat names what a text is, judging by a first line that is no field.
func foreignFormat(line string) string {
	switch {
	case strings.HasPrefix(line, "SIP/2.0 ") || strings.HasSuffix(line, " SIP/2.0"):
		return "not SDP: this looks like a SIP message; the description is its body, after the blank line"
	case line[0] == '{' || line == "[" || strings.HasPrefix(line, "[{") || strings.HasPrefix(line, `"v=`):
		return "not SDP: this looks like JSON; take the description out of its string first"
	}
	return ""
}
