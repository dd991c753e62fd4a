package negotiate_test

import (
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// RFC 3264 §8.4 and RFC 6157 §4.1: nothing is sent to a placeholder.
func TestHoldWithAPlaceholderOfTheOtherFamily(t *testing.T) {
	const live4, live6 = "c=IN IP4 192.0.2.10", "c=IN IP6 2001:db8::10"
	for _, c := range []struct {
		at         netip.AddrPort
		live, hold string
	}{
		{here, live4, "c=IN IP6 ::"},
		{here, live4, "c=IN IP6 x.invalid"},
		{here6, live6, "c=IN IP4 0.0.0.0"},
		{here6, live6, "c=IN IP4 x.invalid"},
	} {
		once := editing(func(s *negotiate.Section) {
			if !s.Address.IsValid() {
				s.Address = negotiate.Address{IP: c.at.Addr(), Port: c.at.Port()}
			}
		})
		for _, host := range []negotiate.Option{negotiate.At(c.at), once} {
			s := negotiate.NewSession(policyOf(t, "PCMU"), host)
			want := linesOf(mustAnswer(t, s, fromPeer(t, 1, pcmuSection, c.live)), "c=", "m=")
			for version := 2; version <= 3; version++ {
				assert.Equal(t, want, linesOf(mustAnswer(t, s, fromPeer(t, version, pcmuSection, c.hold)), "c=", "m="), c.hold)
				assert.Equal(t, policy.RecvOnly, s.Streams()[0].Direction, c.hold)
			}
			assert.Equal(t, want, linesOf(mustAnswer(t, s, fromPeer(t, 4, pcmuSection, c.live)), "c=", "m="), c.hold)
			assert.Equal(t, policy.SendRecv, s.Streams()[0].Direction, c.hold)
		}
	}
}

// RFC 6157 §4.1: the answer has the network type of the offer.
func TestOfferedFamilyHoldsOtherwise(t *testing.T) {
	first, hold := fromPeer(t, 1, pcmuSection), fromPeer(t, 2, pcmuSection, "c=IN IP6 x.invalid")

	s := sessionOf(t, "PCMU")
	answerRefused(t, s, negotiate.ErrNotAcceptable, hold)
	mustAnswer(t, s, first)
	answerRefused(t, s, negotiate.ErrNotAcceptable, fromPeer(t, 2, pcmuSection, "c=IN IP6 2001:db8::10"))

	strict := sessionOf(t, "PCMU", policy.Strict(true))
	mustAnswer(t, strict, first)
	answerRefused(t, strict, negotiate.ErrNotAcceptable, hold)

	dual := negotiate.NewSession(policyOf(t, "PCMU"), negotiate.At(here, here6))
	mustAnswer(t, dual, first)
	assert.Equal(t, []string{"c=IN IP6 2001:db8::20"}, linesOf(mustAnswer(t, dual, hold), "c="))
}

func TestOfferSaysThatThePortsRanOut(t *testing.T) {
	s := negotiate.NewSession(policyOf(t, "PCMU VP8"), negotiate.At(netip.AddrPortFrom(here.Addr(), 65534)))
	assert.Contains(t, offerRefused(t, s, negotiate.ErrHost).Detail, "the ports ran out before section 1")
}

func TestAtRefusesWhatAPeerCannotReach(t *testing.T) {
	for at, hint := range map[string]string{"0.0.0.0:5004": "listening address", "192.0.2.20:0": "port 0"} {
		s := negotiate.NewSession(policyOf(t, "PCMU"), negotiate.At(netip.MustParseAddrPort(at)))
		assert.Contains(t, offerRefused(t, s, negotiate.ErrHost).Detail, hint)
		assert.Contains(t, answerRefused(t, s, negotiate.ErrHost, fromPeer(t, 1, pcmuSection)).Detail, hint)
	}
}

// RFC 3264 §8.4 allows 0.0.0.0 in an offer whose address is not known yet.
func TestOnSectionMaySetTheZeroAddress(t *testing.T) {
	zero := editing(func(s *negotiate.Section) { s.Address = negotiate.Address{IP: netip.IPv4Unspecified(), Port: 5004} })
	for _, host := range [][]negotiate.Option{{zero}, {zero, negotiate.At(here)}} {
		s := negotiate.NewSession(policyOf(t, "PCMU"), host...)
		assert.Equal(t, []string{"c=IN IP4 0.0.0.0"}, linesOf(mustOffer(t, s), "c="))
	}
}
