package negotiate_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// RFC 4585 §4.2.
func TestFeedbackWildcardIsSpeltOut(t *testing.T) {
	s := webSession(t)
	answer := mustAnswer(t, s, webCall(t, 1, webOffers, "a=rtcp-fb:* nack|a=rtcp-fb:96 ccm fir|a=rtcp-fb:* goog-remb|a=rtcp-fb:98 nack pli"))
	assertLines(t, answer, "a=rtcp-fb:", "96 nack", "96 ccm fir")
	mustOffer(t, s)
	require.NoError(t, s.Accept(webCall(t, 2, webAnswers, "a=rtcp-fb:* nack pli")))
	assert.Equal(t, []negotiate.Feedback{{PayloadType: 96, Kind: "nack pli"}}, s.Streams()[1].RTCP.Feedback)
}

// RFC 9429 §5.2.2, §5.3.1.
func TestReducedSizeFollowsTheLastAnswer(t *testing.T) {
	s := webSession(t)
	assert.Len(t, linesOf(mustAnswer(t, s, webPeer(t, 1, webOffers, webAudio, "a=mid:0|a=rtcp-rsize")), "a=rtcp-rsize"), 1)
	assertLines(t, mustAnswer(t, s, webPeer(t, 2, webOffers, webAudio, "a=mid:0")), "a=rtcp-rsize")
	assertLines(t, mustOffer(t, s), "a=rtcp-rsize")
}

// RFC 8285 §7.
func TestExtensionsInAnAnswer(t *testing.T) {
	for offered, want := range map[string][]string{
		"a=extmap:3/sendonly " + levelURI:                  {"3/recvonly " + levelURI},
		"a=extmap:3/recvonly " + levelURI:                  {"3/sendonly " + levelURI},
		"a=extmap:3/inactive " + levelURI:                  nil,
		"a=sendonly|a=extmap:3/recvonly " + levelURI:       nil,
		"a=extmap:200 " + levelURI:                         {"200 " + levelURI},
		"a=extmap:1 urn:other|a=extmap:4096 " + levelURI:   {"2 " + levelURI},
		"a=extmap:3 " + midURI + "|a=extmap:3 " + levelURI: {"3 " + midURI},
	} {
		assertLines(t, mustAnswer(t, webSession(t), webPeer(t, 1, webOffers, webAudio, offered)), "a=extmap:", want...)
	}
}

// RFC 8285 §7: extensions under one ID from 4096 exclude each other.
func TestOneOfAlternativeExtensionsIsChosen(t *testing.T) {
	offer := webPeer(t, 1, webOffers, webAudio, "a=extmap:4096 "+midURI, "a=extmap:4096 "+levelURI)
	assertLines(t, mustAnswer(t, webSession(t), offer), "a=extmap:", "1 "+midURI)
}

// RFC 9429 §5.2.2.
func TestSourcesStayThroughHold(t *testing.T) {
	a, b := webPair(t)
	was := a.Streams()[1].Source
	require.Len(t, was.SSRCs, 2)
	assert.Equal(t, []negotiate.SSRCGroup{{Semantics: "FID", SSRCs: was.SSRCs}}, was.Groups)
	for _, direction := range []policy.Direction{policy.RecvOnly, policy.Inactive, policy.SendRecv} {
		a.SetPolicy(webPolicy(t, policy.Want(direction)))
		webRound(t, a, b)
		webRound(t, b, a)
		assert.Equal(t, was, b.Streams()[1].PeerSource, direction)
	}
}

// RFC 3264 §8.3.3: a live section that changes its media is not recycled.
func TestReplacedSectionKeepsItsMidAndGroup(t *testing.T) {
	a, b := webPair(t)
	offer, _ := webRound(t, a, b, negotiate.Replace(1, mediatype.Audio))
	assertLines(t, offer, "a=group:", "BUNDLE 0 1")
	assertChanged(t, a, 0, negotiate.Started)
	assertChanged(t, b, 0, negotiate.Started)
}

// RFC 8853 §5.3.2, RFC 9429 §5.2.2.
func TestBrowsersSimulcastStaysInOurOffer(t *testing.T) {
	for _, name := range []string{"chromium-simulcast-offer", "firefox-simulcast-offer"} {
		s, offer := webSession(t), capturedSDP(t, name)
		answer := mustAnswer(t, s, offer)
		assertLines(t, answer, "a=simulcast:recv ", strings.TrimPrefix(linesOf(offer, "a=simulcast:")[0], "a=simulcast:send "))
		assert.Len(t, linesOf(answer, "a=rid:"), 3)
		assert.Equal(t, linesOf(answer, "a=rid:", "a=simulcast:"), linesOf(mustOffer(t, s), "a=rid:", "a=simulcast:"))
		assertLines(t, mustAnswer(t, webSession(t, policy.Simulcast(false)), offer), "a=rid:")
	}
}

// RFC 8851 §6.2.2, §6.3.
func TestRIDsInAnAnswer(t *testing.T) {
	answer := mustAnswer(t, webSession(t), webCall(t, 1, webOffers,
		"a=rid:a send pt=96,99;max-width=640;x=1|a=rid:b send|a=rid:b send|a=rid:c send pt=99|a=rid:d send depend=c",
		"a=rid:e send|a=rid:f send|a=rid:g recv|a=simulcast:send b;~a,e;c;d;f recv g"))
	assertLines(t, answer, "a=rid:", "a recv pt=96;max-width=640", "e recv", "f recv")
	assertLines(t, answer, "a=simulcast:", "recv a,e;f")
}

// RFC 8853 §5.3.2.
func TestTwoSimulcastLinesDisableIt(t *testing.T) {
	offer := webCall(t, 1, webOffers, "a=rid:a send|a=rid:b send|a=simulcast:send a;b|a=simulcast:send b")
	assertLines(t, mustAnswer(t, webSession(t), offer), "a=simulcast:")
}

// RFC 8853 §5.3.3.
func TestAnswerMayReduceOurSimulcast(t *testing.T) {
	s := webSession(t)
	mustAnswer(t, s, webCall(t, 1, webOffers, "a=rid:a send|a=rid:b send|a=simulcast:send a;b"))
	mustOffer(t, s)
	require.NoError(t, s.Accept(webCall(t, 2, webAnswers, "a=rid:a send|a=simulcast:send a")))
	assert.Equal(t, []negotiate.Layer{{RID: "a"}}, s.Streams()[1].Layers)
	assert.True(t, s.Streams()[1].Changed.Has(negotiate.SourceChanged))
}

// RFC 8841 §6.1, §10.3.
func TestDataChannelsInAnAnswer(t *testing.T) {
	const legacy = "m=application 9 DTLS/SCTP 5002|a=sctpmap:5002 webrtc-datachannel 256"
	for section, want := range map[string]negotiate.DataChannels{
		webData + "|a=sctp-port:5000":                      {LocalPort: 5000, PeerPort: 5000, MaxMessageSize: 65536},
		webData + "|a=sctp-port:5001|a=max-message-size:0": {LocalPort: 5001, PeerPort: 5001},
		webData + "|a=sctp-port:0":                         {MaxMessageSize: 65536},
		legacy:                                             {LocalPort: 5002, PeerPort: 5002, MaxMessageSize: 65536},
	} {
		s := webSession(t)
		answer := mustAnswer(t, s, webPeer(t, 1, webOffers, section))
		assert.Equal(t, &want, s.Streams()[0].Data, section)
		assert.Equal(t, section == legacy, linesOf(answer, "a=sctpmap:") != nil)
		assertLines(t, mustOffer(t, s), "m=", "application 6004 UDP/DTLS/SCTP webrtc-datachannel")
	}
	answerRefused(t, webSession(t, policy.DataChannels(0)), negotiate.ErrNotAcceptable, webPeer(t, 1, webOffers, webData))
}

// RFC 8841 §9.3, §10.3: a new port would replace the association.
func TestSCTPPortStaysWhileThePeersDoes(t *testing.T) {
	const section = "a=group:BUNDLE 0|" + webData + "|a=mid:0|a=sctp-port:6000"
	s := webSession(t)
	mustOffer(t, s, negotiate.Add(mediatype.Application))
	require.NoError(t, s.Accept(webPeer(t, 1, webAnswers, section)))
	assertLines(t, mustAnswer(t, s, webPeer(t, 2, webOffers, section)), "a=sctp-port:", "5000")
}
