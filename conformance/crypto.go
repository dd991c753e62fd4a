package conformance

import (
	"github.com/sdpneg/sdpneg/internal/layout"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdes"
	"github.com/sdpneg/sdpneg/internal/sdptext"
)

// checkCrypto applies RFC 4568 to the a=crypto lines of a description.
func checkCrypto(found *faults, d *document) {
	for line := range d.Session.All(sdptext.Crypto) {
		found.add(rule.CryptoAtSession.At(int(line.Number), "a=crypto comes before any m= line, and is ignored"))
	}
	keys := keyUses{}
	for i := range d.Sections {
		s := &d.Sections[i]
		if !live(s) || !s.Has(sdptext.Crypto) {
			continue
		}
		for _, c := range sdes.Read(s) {
			if c.Fault != nil {
				found.add(*c.Fault)
			} else if keys.repeats(&c, keyUse{section: i, bundle: d.layout.GroupOf(i)}) {
				found.add(rule.CryptoKeyRepeated.At(c.Line, "the key is used twice in the description"))
			}
		}
	}
}

// A keyUse is where a key last stood.
type keyUse struct {
	section int
	bundle  *layout.Group // nil outside one
}

type keyUses map[string]keyUse

// repeats notes the keys of a line, and reports whether one stood before (RFC 4568 §6.1).
// The sections of a bundle have one transport, and so share its keys (RFC 8859 §5.7).
func (u keyUses) repeats(c *sdes.Crypto, here keyUse) (repeated bool) {
	for _, key := range c.Keys {
		last, seen := u[string(key.KeyAndSalt)]
		shared := here.bundle != nil && last.bundle == here.bundle && last.section != here.section
		repeated = repeated || seen && !shared
		u[string(key.KeyAndSalt)] = here
	}
	return repeated
}
