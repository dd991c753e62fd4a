package conformance

import (
	"cmp"
	"time"

	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// A Checker applies the rules. [New] makes one. It is immutable and safe to share.
type Checker struct {
	codecs        *payload.Codecs
	limits        policy.Limits
	disabled      map[*rule.Rule]bool
	grades        map[*rule.Rule]Severity
	warningsFatal bool
}

// New returns a checker with every rule at its usual grade, but for the options.
func New(opts ...Option) (*Checker, error) {
	c := &Checker{codecs: payload.Builtin(), disabled: map[*rule.Rule]bool{}, grades: map[*rule.Rule]Severity{}}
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

// likelyOfferer returns the party that wrote an offer. If nothing tells, it is the one that offered last.
func (c *Call) likelyOfferer(offer, answer *document) Party {
	fit := func(p Party) int {
		return likeness(c.parties[p].previous, offer) + likeness(c.parties[p.other()].previous, answer)
	}
	if fit(c.offerer.other()) > fit(c.offerer) {
		return c.offerer.other()
	}
	return c.offerer
}

// likeness scores the signs that one side wrote both descriptions. It is not
// all or nothing, because a changed o= line is among the faults to be found.
func likeness(a, b *document) int {
	if a == nil || b == nil {
		return 0
	}
	x, y := firstSection(a), firstSection(b)
	score := 0
	for _, same := range [...]bool{ // the weightiest first
		a.Origin.ID == b.Origin.ID, a.Origin.Address == b.Origin.Address, a.Origin.Username == b.Origin.Username,
		x.Connection.IP == y.Connection.IP, x.Port == y.Port,
	} {
		if score *= 2; same {
			score++
		}
	}
	return score
}

func firstSection(d *document) *sdptext.Section {
	if len(d.Sections) == 0 {
		return &sdptext.Section{}
	}
	return &d.Sections[0]
}

func (c *Checker) severity(r *rule.Rule) Severity {
	severity := cmp.Or(c.grades[r], severities[r.Severity])
	if severity == Warning && c.warningsFatal {
		return Error
	}
	return severity
}
