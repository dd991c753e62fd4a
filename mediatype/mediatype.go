package mediatype

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/rule"
)

// A MediaType is what a media type string says, such as
// "audio/G719; channels=2; interleaving=4; ptime=40". SDP spreads the same
// over m=, a=rtpmap, a=fmtp, a=ptime and a=maxptime (RFC 4855 §3).
type MediaType struct {
	Format
	PacketTime, MaxPacketTime time.Duration // 0 if absent
}

var packetTimeParams = [...]fmtp.Param[time.Duration]{milliseconds("ptime"), milliseconds("maxptime")}

func milliseconds(name string) fmtp.Param[time.Duration] {
	return fmtp.Define(name, "a positive number of milliseconds",
		func(text string) (time.Duration, bool) {
			d, err := time.ParseDuration(text + "ms")
			return d, err == nil && d > 0 && strings.Trim(text, "0123456789.") == ""
		},
		func(d time.Duration) string {
			exact := fmt.Sprintf("%d.%06d", int64(d/time.Millisecond), int64(d%time.Millisecond))
			return strings.TrimSuffix(strings.TrimRight(exact, "0"), ".")
		})
}

// ParseMediaType reads a media type string, whose values may be quoted.
// Unknown parameters are kept.
func (s *Set) ParseMediaType(text string) (MediaType, error) {
	var m MediaType
	spec, err := s.unquoteParams(text)
	if err == nil {
		m, err = s.parseMediaType(spec)
	}
	if err != nil {
		return MediaType{}, fmt.Errorf("media type %q: %w", rule.Excerpt(text), err)
	}
	return m, nil
}

// unquoteParams respells the parameters of a media type string as a=fmtp has them.
func (s *Set) unquoteParams(text string) (string, error) {
	head, rest, _ := strings.Cut(text, ";")
	params, err := fmtp.Parse(rest)
	if err != nil {
		return "", err
	}
	var bareName string
	if _, subtype, _ := strings.Cut(strings.TrimSpace(head), "/"); s.find(subtype) != nil {
		bareName = s.find(subtype).bareName()
	}
	b := []byte(head)
	for name, written := range params.All() {
		value, ok := written, true
		if name != "" {
			value, ok = unquote(written)
		}
		if !ok {
			return "", fmt.Errorf("the quoted value of %q must end before the next semicolon", rule.Excerpt(name))
		}
		if strings.EqualFold(name, bareName) {
			name = ""
		}
		b = appendParam(b, name, value)
	}
	return string(b), nil
}

// unquote reads a value that may be a quoted string (RFC 4855 §3).
func unquote(value string) (string, bool) {
	if !strings.HasPrefix(value, `"`) {
		return value, true
	}
	var b []byte
	for i := 1; i < len(value); i++ {
		if value[i] == '"' {
			return string(b), i == len(value)-1
		}
		if value[i] == '\\' && i+1 < len(value) {
			i++
		}
		b = append(b, value[i])
	}
	return "", false
}

var escaper = strings.NewReplacer(`"`, `\"`, `\`, `\\`)

// quote is the inverse of unquote, for the values that need it.
func quote(value string) string {
	if value != "" && !strings.ContainsAny(value, "()<>@,:\\\"/[]?= \t") {
		return value
	}
	return `"` + escaper.Replace(value) + `"`
}

func (s *Set) parseMediaType(text string) (MediaType, error) {
	f, err := s.parseSpec(text)
	if err != nil {
		return MediaType{}, err
	}
	if f.kind == 0 {
		return MediaType{}, errors.New("want TYPE/SUBTYPE, such as audio/G719")
	}
	if f.ClockRate == 0 { // a companion, which here has no other codec to follow
		f.ClockRate = f.def().usualClock()
	}
	var times [2]time.Duration
	for i, p := range packetTimeParams {
		if times[i], _, err = p.Get(f.Params); err != nil {
			return MediaType{}, err
		}
		f.Params = f.Params.Without(p.Name())
	}
	return MediaType{f, times[0], times[1]}, f.Validate()
}

// ParseLines is the inverse of [MediaType.Lines]. It reads the a=rtpmap,
// a=fmtp, a=ptime and a=maxptime among lines, for one payload type of an m=
// line of that kind.
func (s *Set) ParseLines(kind Kind, payloadType uint8, lines []string) (MediaType, error) {
	var encoding string
	var params []string
	if f, ok := s.Static(payloadType); ok {
		encoding = f.String()
	}
	for _, line := range lines {
		name, value, _ := strings.Cut(strings.TrimSpace(line), ":")
		number, rest, _ := strings.Cut(value, " ")
		switch ours := number == strconv.Itoa(int(payloadType)); {
		case name == "a=rtpmap" && ours:
			encoding = strings.TrimSpace(rest)
		case name == "a=fmtp" && ours:
			params = append(params, rest)
		case name == "a=ptime" || name == "a=maxptime":
			params = append(params, name[len("a="):]+"="+value)
		}
	}
	if encoding == "" {
		return MediaType{}, fmt.Errorf("payload type %d has no a=rtpmap", payloadType)
	}
	m, err := s.parseMediaType(string(kind) + "/" + encoding + ";" + strings.Join(params, ";"))
	if err != nil {
		return MediaType{}, fmt.Errorf("payload type %d: %w", payloadType, err)
	}
	return m, nil
}

// Lines returns the attribute lines for the media type under a payload type
// number, without line endings. They belong under an m= line of [Format.Kind].
func (m MediaType) Lines(payloadType uint8) []string {
	lines := []string{fmt.Sprintf("a=rtpmap:%d %s", payloadType, m.AppendEncoding(nil))}
	if !m.Params.IsEmpty() {
		lines = append(lines, fmt.Sprintf("a=fmtp:%d %s", payloadType, m.Params))
	}
	for i, d := range [...]time.Duration{m.PacketTime, m.MaxPacketTime} {
		if p := packetTimeParams[i]; d != 0 {
			lines = append(lines, "a="+p.Name()+":"+p.Format(d))
		}
	}
	return lines
}

// String returns the media type string. It leaves out a rate that the type
// fixes, and a single channel.
func (m MediaType) String() string {
	t := m.def()
	parts := []string{string(m.Kind()) + "/" + m.Name}
	if len(t.ClockRates) != 1 {
		parts = append(parts, fmt.Sprintf("rate=%d", m.ClockRate))
	}
	if m.Channels > 1 && t.NominalChannels == 0 {
		parts = append(parts, fmt.Sprintf("channels=%d", m.Channels))
	}
	for name, value := range m.Params.All() {
		if name = cmp.Or(name, t.bareName()); name != "" {
			value = name + "=" + quote(value)
		}
		parts = append(parts, value)
	}
	for i, d := range [...]time.Duration{m.PacketTime, m.MaxPacketTime} {
		if p := packetTimeParams[i]; d != 0 {
			parts = append(parts, p.Name()+"="+p.Format(d))
		}
	}
	return strings.Join(parts, "; ")
}
