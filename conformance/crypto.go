package conformance

import (
	"strings"

	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdes"
	"github.com/sdpneg/sdpneg/internal/sdptext"
)

// checkCrypto applies RFC 4568 to the a=crypto lines of a description.
func checkCrypto(found *faults, d *document) {
	for line := range d.Session.All(sdptext.Crypto) {
		found.add(rule.CryptoAtSession.At(int(line.Number), "a=crypto comes before any m= line, and is ignored"))
	}
	var bundles map[string]int
	keys := keyUses{}
	for i := range d.Sections {
		s := &d.Sections[i]
		if !live(s) || !s.Has(sdptext.Crypto) {
			continue
		}
		if bundles == nil {
			bundles = bundleLines(d)
		}
		for _, c := range sdes.Read(s) {
			if c.Fault != nil {
				found.add(*c.Fault)
			} else if keys.repeats(&c, keyUse{section: i, bundle: bundles[mid(s)]}) {
				found.add(rule.CryptoKeyRepeated.At(c.Line, "the key is used twice in the description"))
			}
		}
	}
}

// A keyUse is where a key last stood. bundle is the line of the section's BUNDLE group, or 0.
type keyUse struct{ section, bundle int }

type keyUses map[string]keyUse

// repeats notes the keys of a line, and reports whether one stood before (RFC 4568 §6.1).
// The sections of a bundle have one transport, and so share its keys (RFC 8859 §5.7).
func (u keyUses) repeats(c *sdes.Crypto, here keyUse) (repeated bool) {
	for _, key := range c.Keys {
		last, seen := u[string(key.KeyAndSalt)]
		shared := here.bundle != 0 && last.bundle == here.bundle && last.section != here.section
		repeated = repeated || seen && !shared
		u[string(key.KeyAndSalt)] = here
	}
	return repeated
}

// bundleLines returns, by mid, the line of the BUNDLE group that lists it.
func bundleLines(d *document) map[string]int {
	lines := map[string]int{}
	for line := range d.Session.All(sdptext.Group) {
		if fields := strings.Fields(line.Value); len(fields) > 0 && strings.EqualFold(fields[0], "BUNDLE") {
			for _, mid := range fields[1:] {
				lines[mid] = int(line.Number)
			}
		}
	}
	return lines
}

func mid(s *sdptext.Section) string { return s.First(sdptext.Mid).Value }
