package conformance

import (
	"cmp"
	"fmt"
	"time"

	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// A Checker applies the rules. It is immutable and safe to share. The zero
// value is what [New] returns without options.
type Checker struct {
	codecs        *payload.Codecs // nil for the built-in set
	limits        policy.Limits
	disabled      map[*rule.Rule]bool
	grades        map[*rule.Rule]Severity
	warningsFatal bool
}

// New returns a checker with every rule at its usual grade, but for the options.
func New(opts ...Option) (*Checker, error) {
	c := &Checker{disabled: map[*rule.Rule]bool{}, grades: map[*rule.Rule]Severity{}}
	for _, opt := range opts {
		if opt.apply == nil {
			continue
		}
		if err := opt.apply(c); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// Check is [Checker.Dialog] for a test, with every rule at its usual grade. It
// takes an offer, then perhaps its answer and further exchanges, and returns an
// error if one is unreadable or has a finding of grade [Error].
func Check(offer []byte, rest ...[]byte) error {
	sources := []Source{{SDP: offer, File: "offer 1"}}
	for i, sdp := range rest {
		name := [...]string{"answer", "offer"}[i%2]
		sources = append(sources, Source{SDP: sdp, File: fmt.Sprintf("%s %d", name, len(sources)/2+1)})
	}
	report, err := new(Checker).Dialog(sources...)
	return cmp.Or(err, report.Err())
}

// Description checks one description alone. It is taken for an offer, unless
// it looks like a declaration of RTSP: it has a=control, or every port is 0.
//
// The error is for input that is not SDP at all, or over the limits. It wraps
// that of [negotiate.Parse].
func (c *Checker) Description(s Source) (Report, error) {
	d, err := c.read(s)
	if err != nil {
		return Report{}, s.refusal(err)
	}
	report := Report{Descriptions: 1}
	call := Call{checker: c, report: report.add}
	as := alone
	if d.isRTSP() {
		as = aside
	}
	call.publish(Caller, d, as, c.inspect(d, as))
	return report, nil
}

// Dialog checks the exchanges of one session, given in order as offer, answer,
// offer, answer. The last offer may lack its answer. Either side may make a
// later offer: the o= lines tell which did. The error is as for [Checker.Description].
func (c *Checker) Dialog(sources ...Source) (Report, error) {
	documents := make([]*document, len(sources)+len(sources)%2)
	for i, s := range sources {
		var err error
		if documents[i], err = c.read(s); err != nil {
			return Report{}, s.refusal(err)
		}
	}
	report := Report{Descriptions: len(sources)}
	call := Call{checker: c, report: report.add}
	for i := 0; i < len(documents); i += 2 {
		offer, answer := documents[i], documents[i+1]
		call.offer(time.Time{}, call.likelyOfferer(offer, answer), offer)
		if answer != nil {
			call.answer(time.Time{}, answer)
		}
	}
	return report, nil
}

func (c *Checker) severity(r *rule.Rule) Severity {
	severity := cmp.Or(c.grades[r], severities[r.Severity])
	if severity == Warning && c.warningsFatal {
		return Error
	}
	return severity
}

func (c *Checker) known() *payload.Codecs {
	if c.codecs == nil {
		return payload.Builtin()
	}
	return c.codecs
}
