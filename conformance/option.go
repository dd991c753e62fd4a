package conformance

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/suggest"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// An Option configures a [Checker].
type Option struct {
	apply func(*Checker) error
}

// Disable switches rules off, whatever their grade.
func Disable(ids ...string) Option {
	return Option{func(c *Checker) error {
		for _, id := range ids {
			r, err := ruleNamed(id)
			if err != nil {
				return err
			}
			c.disabled[r] = true
		}
		return nil
	}}
}

// Grade gives a rule another severity.
func Grade(id string, severity Severity) Option {
	return Option{func(c *Checker) error {
		r, err := ruleNamed(id)
		if err != nil {
			return err
		}
		if !slices.Contains(severities[:], severity) {
			return fmt.Errorf("unknown severity %q: want error, warning or note", rule.Excerpt(string(severity)))
		}
		c.grades[r] = severity
		return nil
	}}
}

// WarningsFatal reports every warning as an error, also those that [Grade] made.
func WarningsFatal() Option {
	return Option{func(c *Checker) error {
		c.warningsFatal = true
		return nil
	}}
}

// Using sets the media types that are known. The default is [payload.Builtin].
func Using(codecs *payload.Codecs) Option {
	return Option{func(c *Checker) error {
		if codecs == nil {
			return errors.New("the set of codecs is nil")
		}
		c.codecs = codecs
		return nil
	}}
}

// Within bounds the size of a description. A zero field keeps the value of [policy.DefaultLimits].
func Within(limits policy.Limits) Option {
	return Option{func(c *Checker) error {
		if limits.Bytes < 0 || limits.Sections < 0 {
			return fmt.Errorf("a limit is negative: %d bytes, %d sections", limits.Bytes, limits.Sections)
		}
		c.limits = limits
		return nil
	}}
}

func ruleNamed(id string) (*rule.Rule, error) {
	if r := rule.ByID(id); r != nil {
		return r, nil
	}
	var ids []string
	for _, r := range rule.All() {
		ids = append(ids, r.ID)
	}
	return nil, fmt.Errorf("unknown rule %q%s", rule.Excerpt(id), suggest.Hint(id, ids))
}
