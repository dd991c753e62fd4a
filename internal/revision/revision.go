// Package revision compares a description with the one that the same side
// sent before it (RFC 3264 §8).
package revision

import (
	"math/big"
	"slices"

	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
)

// Check reports how the o= line of next fails to follow from previous.
func Check(previous, next *sdptext.Description) []rule.Finding {
	before, now := previous.Origin, next.Origin
	if before.Line == 0 || now.Line == 0 {
		return nil
	}
	at := func(r *rule.Rule, format string, a, b string) []rule.Finding {
		return []rule.Finding{r.At(now.Line, format, rule.Excerpt(a), rule.Excerpt(b)).Against(before.Line)}
	}
	if a, b := Identity(before), Identity(now); a != b {
		return at(rule.OriginChanged, "the origin was %q and is now %q", a, b)
	}
	step, ok := difference(now.Version, before.Version)
	switch {
	case !ok:
	case step.Sign() < 0:
		return at(rule.VersionLowered, "the version fell from %s to %s", before.Version, now.Version)
	case step.Sign() == 0 && !Identical(previous, next):
		return []rule.Finding{rule.VersionUnchanged.At(now.Line, "the description changed, but the version is still %s", now.Version).Against(before.Line)}
	case step.Cmp(big.NewInt(1)) > 0:
		return at(rule.VersionSkipped, "the version rose from %s to %s", before.Version, now.Version)
	}
	return nil
}

// Identity returns the o= line without its version, which names the session of one side.
func Identity(o sdptext.Origin) string {
	return o.Username + " " + o.ID + " " + o.Network + " " + o.AddressType + " " + o.Address
}

func difference(a, b string) (*big.Int, bool) {
	const longest = 40
	if len(a) > longest || len(b) > longest {
		return nil, false
	}
	x, okX := new(big.Int).SetString(a, 10)
	y, okY := new(big.Int).SetString(b, 10)
	if !okX || !okY {
		return nil, false
	}
	return x.Sub(x, y), true
}

// Identical reports whether two descriptions have the same lines, however they were stored.
func Identical(a, b *sdptext.Description) bool {
	return sameLines(a.Session.Lines, b.Session.Lines) &&
		slices.EqualFunc(a.Sections, b.Sections, func(x, y sdptext.Section) bool {
			return x.Media == y.Media && x.Port == y.Port && x.PortCount == y.PortCount &&
				x.Proto == y.Proto && x.Formats == y.Formats && sameLines(x.Lines, y.Lines)
		})
}

func sameLines(a, b []sdptext.Line) bool {
	return slices.EqualFunc(a, b, func(x, y sdptext.Line) bool {
		return x.Type == y.Type && x.Key == y.Key && x.Value == y.Value
	})
}
