package negotiate_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// RFC 8445 §6.1.1.
func TestLiteAgentIsControlled(t *testing.T) {
	for _, c := range []struct{ offererLite, answererLite, offererControls bool }{
		{false, false, true}, {false, true, true}, {true, false, false}, {true, true, true},
	} {
		a, b := webSession(t), webSession(t)
		for s, lite := range map[*negotiate.Session]bool{a: c.offererLite, b: c.answererLite} {
			agent := hostAgent("host")
			agent.Lite = lite
			s.Configure(negotiate.LocalICE(agent))
		}
		webRound(t, a, b)
		assert.Equal(t, c.offererControls, a.Streams()[1].ICE.Controlling, "%+v", c)
		assert.Equal(t, !c.offererControls, b.Streams()[1].ICE.Controlling, "%+v", c)
		assert.Equal(t, c.answererLite, a.Streams()[1].ICE.Peer.Lite, "%+v", c)
	}
}

// RFC 8839 §4.4.1.1.1, §4.4.2.1.
func TestICERestartsFromEitherSide(t *testing.T) {
	a, b := webPair(t)
	for _, pair := range [][2]*negotiate.Session{{a, b}, {b, a}} {
		was := a.Streams()[0].ICE
		webRound(t, pair[0], pair[1], negotiate.Renew(1))
		now := a.Streams()[0].ICE
		assert.NotEqual(t, was.Local.Ufrag, now.Local.Ufrag)
		assert.NotEqual(t, was.Local.Password, now.Local.Password)
		assert.NotEqual(t, was.Peer.Ufrag, now.Peer.Ufrag)
		assert.Equal(t, negotiate.ICERestarted, b.Streams()[0].Changed, "DTLS goes on")
		webRound(t, pair[0], pair[1])
		assertChanged(t, a, 0, 0)
	}
}

func TestNewLocalICEWaitsForARestart(t *testing.T) {
	s := webSession(t)
	mustAnswer(t, s, webCall(t, 1, webOffers))
	s.Configure(negotiate.LocalICE(hostAgent("next")))
	assertLines(t, mustAnswer(t, s, webCall(t, 1, webOffers)), "a=ice-ufrag:", "host", "host")
	assertLines(t, mustOffer(t, s), "a=ice-ufrag:", "next", "next")
	require.NoError(t, s.Rollback())
	assertLines(t, mustAnswer(t, s, webCall(t, 2, strings.Replace(webOffers, peerICE, otherICE, 1))), "a=ice-ufrag:", "next", "next")
}

// RFC 8839 §4.4.1.1.1: only a restart may change a=ice-options and a=ice-lite.
func TestICEOptionsStayWithoutARestart(t *testing.T) {
	a, b := webSession(t), webSession(t)
	agent := hostAgent("host")
	agent.Candidates = nil
	a.Configure(negotiate.LocalICE(agent))
	first, _ := webRound(t, a, b)
	assert.Contains(t, linesOf(first, "c="), "c=IN IP4 0.0.0.0")
	assert.Equal(t, policy.SendRecv, b.Streams()[0].Direction)
	agent = hostAgent("host")
	agent.Lite = true
	a.Configure(negotiate.LocalICE(agent))
	second, _ := webRound(t, a, b)
	assert.Equal(t, linesOf(first, "a=ice-"), linesOf(second, "a=ice-"))
	assertChanged(t, b, negotiate.AddressChanged, negotiate.AddressChanged)
}

func TestWebRTCSectionNeedsCredentialsAndAFingerprint(t *testing.T) {
	for _, transport := range []string{peerPrint, peerICE, peerICE + "|a=fingerprint:sha-256 AB:CD", peerICE + "|a=fingerprint:md5 AB:CD"} {
		answerRefused(t, webSession(t), negotiate.ErrNotAcceptable, webCall(t, 1, transport+"|a=setup:actpass"))
		s := webSession(t)
		mustAnswer(t, s, webCall(t, 1, webOffers))
		mustOffer(t, s)
		acceptRefused(t, s, negotiate.ErrInvalidAnswer, webCall(t, 2, transport+"|a=setup:passive"))
	}
	offerRefused(t, negotiate.NewSession(webPolicy(t)), negotiate.ErrHost)
}

func TestICEPasswordsAreNeverPrinted(t *testing.T) {
	s, offer := webSession(t), webCall(t, 1, webOffers)
	var section negotiate.Section
	s.Configure(editing(func(s *negotiate.Section) { section = *s }))
	answer := mustAnswer(t, s, offer)
	stream := s.Streams()[0]
	data, err := json.Marshal(stream.ICE)
	require.NoError(t, err)
	// The word that both passwords have, as text, in hex, in base64 and as numbers.
	const leak = `(Host|Peer)Password|50617373776f7264|SG9zdFBh|UGVlclBh|80 97 115 115|0x50, 0x61, 0x73`
	assert.NotRegexp(t, leak, string(data))
	for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%x", "%d"} {
		for _, value := range []any{s, offer, answer, stream, &stream, stream.ICE, *stream.ICE, stream.ICE.Peer, section, section.ICE} {
			assert.NotRegexp(t, leak, fmt.Sprintf(verb, value), "%s of %T", verb, value)
		}
	}
}

func TestHostCannotAddALineThroughWebRTCValues(t *testing.T) {
	const extra = "\r\na=extra"
	for _, edit := range []func(*negotiate.Section){
		func(s *negotiate.Section) { s.ICE.Ufrag += extra },
		func(s *negotiate.Section) { s.ICE.Password = append(s.ICE.Password, extra...) },
		func(s *negotiate.Section) { s.ICE.Candidates[0] += extra + " 1" },
		func(s *negotiate.Section) { s.Fingerprints[0].Hash += extra },
		func(s *negotiate.Section) { s.MSID.Stream = "s" + extra },
		func(s *negotiate.Section) { s.MSID = negotiate.MSID{Stream: "s", Track: "t" + extra} },
	} {
		s := webSession(t)
		s.Configure(editing(edit))
		refusal := offerRefused(t, s, negotiate.ErrHost)
		assert.NotContains(t, refusal.Error(), "\n")
		assert.NotContains(t, refusal.Error(), hostPassword)
	}
}

func TestPeerCannotAddALineThroughWebRTCValues(t *testing.T) {
	for _, line := range []string{"a=mid:1", "a=rid:h send max-width=1", "a=rid:h send depend=h", "a=rtcp-fb:* nack", "a=extmap:1 " + midURI, "a=tls-id:x"} {
		answer := mustAnswer(t, webSession(t), webPeer(t, 1, webOffers, webVideo, line+"\x1b\va=extra"))
		assert.NotContains(t, string(answer.Bytes()), "extra", line)
	}
}

// RFC 8839 §4.2.1.5.
func TestOfferHasTheICE2Option(t *testing.T) {
	assert.Contains(t, strings.Join(linesOf(mustOffer(t, webSession(t)), "a=ice-options:"), " "), "ice2")
}
