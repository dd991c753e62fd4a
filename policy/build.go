package policy

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/mediatype"
)

// New returns the "sip" [Preset], changed by the options. The error, an
// [*Error], says what makes the policy impossible.
func New(opts ...Option) (*Policy, error) { return build(sip(), nil, opts) }

// With returns a new policy: p, changed by the options. The error is an [*Error].
func (p *Policy) With(opts ...Option) (*Policy, error) { return build(p.settings, nil, opts) }

// build applies the options to s, which came from the given lines of a file, if any.
func build(s settings, lines keyLines, opts []Option) (*Policy, error) {
	for i, opt := range opts {
		if opt.apply == nil {
			return nil, &Error{Err: fmt.Errorf("option %d is the zero Option", i+1)}
		}
		opt.apply(&s)
		for _, key := range opt.keys {
			lines.forget(key)
		}
	}
	if s.codecs == nil || s.codecs.Types() == nil {
		return nil, &Error{Err: errors.New("the codec set is nil or zero: start from payload.Builtin")}
	}
	p := &Policy{settings: s}
	for _, step := range []func() *fault{
		p.checkRanges,
		p.checkBandwidths,
		p.checkSendBitrates,
		p.checkSRTP,
		p.checkRTCP,
		p.checkFeedback,
		p.checkWebRTC,
		p.checkExtensions,
		p.checkFax,
		p.checkQuirks,
		p.parseSpecs,
		p.checkPayloadTypes,
		p.checkFrames,
		p.checkRoom,
	} {
		if f := step(); f != nil {
			return nil, f.locate(lines)
		}
	}
	return p, nil
}

// parseSpecs fills formats and byName.
func (p *Policy) parseSpecs() *fault {
	seen := map[string]bool{}
	for rank, spec := range p.specs {
		f, err := p.codecs.Types().Parse(spec)
		if err != nil {
			return blame(err, itemKey("codecs", rank))
		}
		meaning := meaningOf(f)
		if seen[meaning] {
			return refuse(itemKey("codecs", rank), "%.80q is listed twice", f)
		}
		seen[meaning] = true
		// A preset grows, and must not then make somebody's maxptime or MTU impossible.
		if p.presetSpecs && p.checkFrame(rank, f) != nil {
			continue
		}
		p.byName.Set(f.Name, append(p.byName.Get(f.Name), len(p.formats)))
		p.formats = append(p.formats, f)
	}
	switch {
	case len(p.specs) == 0:
		return refuse("codecs", "the list is empty: a policy needs a codec")
	case !slices.ContainsFunc(p.formats, func(f mediatype.Format) bool { return !f.IsCompanion() }):
		return refuse("codecs", "only companions such as %s are listed: add a codec that carries media", p.specs[0])
	}
	return nil
}

// meaningOf is equal for two specs that differ only in spelling.
func meaningOf(f mediatype.Format) string {
	var params []string
	for name, value := range f.Values() {
		params = append(params, name+"="+value)
	}
	slices.Sort(params)
	return fmt.Sprintf("%s/%s/%d/%d;%s", f.Kind(), strings.ToLower(f.Name), f.ClockRate, f.Channels, strings.Join(params, ";"))
}
