package negotiate

import (
	"bytes"
	"slices"

	"github.com/sdpneg/sdpneg/internal/protocol"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdes"
	"github.com/sdpneg/sdpneg/policy"
)

// SRTP is the suite and the keys that SDES agreed (RFC 4568). With pion/srtp:
//
//	srtp.CreateContext(s.Send.Master, s.Send.Salt, srtp.ProtectionProfile(s.Suite))
type SRTP struct {
	Suite   policy.Suite
	Tag     int
	Send    Key   // ours; it has no MKI and no lifetime
	Receive []Key // the peer's; there are several only if each has an MKI
}

// A Key is an SRTP master key.
type Key struct {
	Master, Salt Secret
	MKI          []byte // as it is in each packet; nil for none
	Lifetime     uint64 // the most packets that it may protect; 0 for the suite's limit
}

func keysOf(c *sdes.Crypto) []Key {
	size, _, _ := c.Suite.Sizes()
	keys := make([]Key, len(c.Keys))
	for i, k := range c.Keys {
		both := slices.Clone(k.KeyAndSalt)
		keys[i] = Key{both[:size:size], both[size:], slices.Clone(k.MKI), k.Lifetime}
	}
	return keys
}

// readSDES finds the a=crypto lines that the two sides agree on. It returns why
// the stream cannot be used, or nil.
func (sp *sectionPair) readSDES() *Cause {
	offered := sdes.Read(sp.sections[offerer])
	switch sp.mode {
	case unanswered:
		return nil // the peer's key is still to come (§5.1.1)
	case declared:
		if len(offered) > 0 && offered[0].Usable() {
			sp.useCrypto(&offered[0], &offered[0])
			sp.streams[answerer].SRTP.Send = Key{} // §5.2: the key is the publisher's
		}
		return nil
	case exchanged:
	}
	answered := sdes.Read(sp.sections[answerer])
	if len(answered) == 0 {
		if len(offered) > 0 && sp.protocol.Has(protocol.Secure) && !sp.encrypted {
			return sp.insecure(rule.AnswerCryptoMissing.At(sp.sections[answerer].Line, "the answer accepts %s without a=crypto",
				sp.sections[offerer].Proto).Against(offered[0].Line))
		}
		return nil
	}
	if len(offered) == 0 {
		// We cannot decrypt, so the peer can only mean plain RTP.
		sp.note(rule.AnswerCryptoChoice.At(answered[0].Line, "the offer has no a=crypto").Against(sp.sections[offerer].Line))
		return nil
	}
	if len(answered) > 1 {
		sp.note(rule.AnswerCryptoChoice.At(answered[1].Line, "the answer has %d a=crypto lines", len(answered)).Against(offered[0].Line))
	}
	return sp.agreeCrypto(offered, &answered[0])
}

func (sp *sectionPair) agreeCrypto(offered []sdes.Crypto, answered *sdes.Crypto) *Cause {
	if answered.Fault != nil {
		return causeOfFinding(Insecure, *answered.Fault)
	}
	sameSuite := func(c sdes.Crypto) bool { return c.Fault == nil && c.SuiteName == answered.SuiteName }
	chosen := slices.IndexFunc(offered, func(c sdes.Crypto) bool { return sameSuite(c) && c.Tag == answered.Tag })
	if chosen < 0 {
		f := rule.AnswerCryptoChoice.At(answered.Line, "the offer has no valid a=crypto with the tag %d and the suite %s", answered.Tag, answered.SuiteName)
		cause := sp.insecure(f.Against(offered[0].Line))
		if chosen = slices.IndexFunc(offered, sameSuite); chosen < 0 || !sp.hasQuirk(offerer, policy.RenumberedCryptoTags) {
			return cause
		}
	}
	for _, c := range offered {
		if sharesKey(&c, answered) {
			return sp.insecure(rule.AnswerCryptoKeyReused.At(answered.Line, "the answer repeats a key of the offer").Against(c.Line))
		}
	}
	sp.encrypted = true
	if answered.Usable() && offered[chosen].Usable() {
		sp.useCrypto(&offered[chosen], answered)
	} else if sp.limits[offerer] != nil {
		return because(Insecure, "RFC 4568 §7.1.3", "the answer's a=crypto asks for %s, which we cannot do", answered.Unsupported)
	}
	return nil
}

func sharesKey(a, b *sdes.Crypto) bool {
	return slices.ContainsFunc(a.Keys, func(x sdes.Key) bool {
		return slices.ContainsFunc(b.Keys, func(y sdes.Key) bool { return bytes.Equal(x.KeyAndSalt, y.KeyAndSalt) })
	})
}

func (sp *sectionPair) useCrypto(offered, answered *sdes.Crypto) {
	lines := [2]*sdes.Crypto{offered, answered}
	for r, s := range sp.streams {
		s.SRTP = &SRTP{Suite: offered.Suite, Tag: offered.Tag, Send: keysOf(lines[r])[0], Receive: keysOf(lines[role(r).other()])}
	}
	sp.encrypted = true
	_, _, sp.trailer = offered.Suite.Sizes()
}

func (sp *sectionPair) insecure(f rule.Finding) *Cause {
	sp.note(f)
	return causeOfFinding(Insecure, f)
}

// A cryptoLine is an a=crypto line of ours.
type cryptoLine struct {
	tag        int
	suite      policy.Suite
	keyAndSalt []byte // nil until the stream's address is known
}

// chooseCrypto takes the first offered line that the policy has (RFC 4568 §5.1.2),
// or else says what is wrong with the last.
func (st *step) chooseCrypto(d *draft) *Cause {
	cause := &Cause{Insecure, "the section has no a=crypto", "RFC 4568 §5.1.1"}
	for _, c := range sdes.Read(d.offered) {
		switch {
		case c.Fault != nil:
			cause = causeOfFinding(Insecure, *c.Fault)
		case !slices.Contains(slices.Collect(st.policy.SRTPSuites()), c.Suite):
			cause = because(Insecure, "RFC 4568 §5.1.2", "the policy does not have the suite %s", c.SuiteName)
		case !c.Usable():
			cause = because(Insecure, "RFC 4568 §7.1.2", "its a=crypto asks for %s, which we cannot do", c.Unsupported)
		default:
			d.crypto = []cryptoLine{{tag: c.Tag, suite: c.Suite}}
			return nil
		}
	}
	return cause
}

// offerCrypto lists every suite of the policy. The one in use comes first and
// keeps its tag, so that a new offer does not change it.
func (st *step) offerCrypto(d *draft) {
	suites := slices.Collect(st.policy.SRTPSuites())
	if in := d.previous.SRTP; in != nil && slices.Contains(suites, in.Suite) {
		d.crypto = []cryptoLine{{tag: in.Tag, suite: in.Suite}}
		suites = slices.DeleteFunc(suites, func(s policy.Suite) bool { return s == in.Suite })
	}
	tag := 0
	for _, suite := range suites {
		if tag++; len(d.crypto) > 0 && d.crypto[0].tag == tag {
			tag++
		}
		d.crypto = append(d.crypto, cryptoLine{tag: tag, suite: suite})
	}
}

// drawKeys gives each line its key. A stream keeps its keys until it moves (RFC 4568 §7.1.4).
func (st *step) drawKeys(d *draft) error {
	if len(d.crypto) == 0 {
		return nil
	}
	var kept, theirs []sdes.Crypto
	if d.stays() && d.index < len(st.ours.Sections) {
		kept = sdes.Read(&st.ours.Sections[d.index])
	}
	if d.offered != nil {
		theirs = sdes.Read(d.offered)
	}
	for i := range d.crypto {
		line := &d.crypto[i]
		at := slices.IndexFunc(kept, func(c sdes.Crypto) bool {
			// A call that loops back must not have one key in both directions.
			return c.Usable() && c.Suite == line.suite && !slices.ContainsFunc(theirs, func(t sdes.Crypto) bool { return sharesKey(&c, &t) })
		})
		if at >= 0 {
			line.keyAndSalt = kept[at].Keys[0].KeyAndSalt
			continue
		}
		key, salt, _ := line.suite.Sizes()
		line.keyAndSalt = make([]byte, key+salt)
		if err := st.fill(line.keyAndSalt); err != nil {
			return err
		}
	}
	return nil
}

func (t text) crypto(lines []cryptoLine) text {
	for _, line := range lines {
		t = text(sdes.Append(t.add("a=crypto:"), line.tag, line.suite, line.keyAndSalt)).end()
	}
	return t
}
