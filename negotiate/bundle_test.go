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

func TestBrowserOffersShareOneTransport(t *testing.T) {
	for _, name := range []string{"chromium-av-data-offer", "firefox-av-data-offer"} {
		s := webSession(t)
		answer := mustAnswer(t, s, capturedSDP(t, name))
		assertLines(t, answer, "a=group:", "BUNDLE 0 1 2")
		assertLines(t, answer, "a=candidate:", hostCandidate)
		assert.Equal(t, []int{0, 0, 0}, transportsOf(s), name)
		streams := s.Streams()
		assert.Equal(t, policy.SendRecv, streams[0].Direction, "the placeholder address is not hold")
		assert.NotZero(t, streams[1].Receive.RepairSSRC, name)
		assert.NotNil(t, streams[2].Data, name)
	}
}

// RFC 9143 §7.3.1, §7.4.
func TestTagMovesWhenItsSectionIsRejected(t *testing.T) {
	s := webSession(t)
	answer := mustAnswer(t, s, webPeer(t, 1, webOffers, "a=group:BUNDLE a v", oddAudio, "a=mid:a", webVideo, "a=mid:v", otherICE))
	assertLines(t, answer, "a=group:", "BUNDLE v")
	assertLines(t, answer, "a=mid:", "a", "v")
	assert.Equal(t, "other", s.Streams()[1].ICE.Peer.Ufrag)

	a, b := webSession(t), webSession(t, policy.Codecs("VP8"))
	webRound(t, a, b, negotiate.Add(mediatype.Audio), negotiate.Add(mediatype.Video), negotiate.Add(mediatype.Application))
	assert.Equal(t, []int{0, 1, 1}, transportsOf(a))
	offer, _ := webRound(t, a, b)
	assertLines(t, offer, "a=group:", "BUNDLE 1 2")
	assertChanged(t, a, 0, 0, 0)
}

// RFC 9143 §7.3.3.
func TestLaterAnswerCannotMoveTheTag(t *testing.T) {
	s := webSession(t)
	mustAnswer(t, s, webCall(t, 1, webOffers))
	answerRefused(t, s, negotiate.ErrNotAcceptable, webPeer(t, 2, webOffers, "a=group:BUNDLE 0 1", oddAudio, "a=mid:0", webVideo, "a=mid:1"))
}

// RFC 9143 §7.5.3.
func TestTransportOutlivesItsTag(t *testing.T) {
	a, b := webPair(t)
	offer, answer := webRound(t, b, a, negotiate.Remove(0))
	assertLines(t, offer, "a=group:", "BUNDLE 1")
	assertLines(t, answer, "a=candidate:", hostCandidate)
	assertChanged(t, a, negotiate.Stopped, 0)
	assertChanged(t, b, negotiate.Stopped, 0)

	// RFC 9429 §5.2.2: the recycled section has a new mid.
	offer, _ = webRound(t, a, b, negotiate.Add(mediatype.Video))
	assertLines(t, offer, "a=mid:", "2", "1")
	assertLines(t, offer, "a=group:", "BUNDLE 2 1") // Chromium needs the first section as the tag
	assertChanged(t, a, negotiate.Started, 0)
	assertChanged(t, b, negotiate.Started, 0)
}

// RFC 9143 §6, §7.3.1.
func TestBundleOnlyNeedsATag(t *testing.T) {
	only := strings.Replace(webVideo, " 9 ", " 0 ", 1) + "|a=mid:1|a=bundle-only"
	s := webSession(t)
	answer := mustAnswer(t, s, webPeer(t, 1, peerPrint, "a=group:BUNDLE 0 1", webAudio, "a=mid:0", peerICE, "a=setup:actpass", only))
	assertLines(t, answer, "m=video ", "6004 UDP/TLS/RTP/SAVPF 96 97")
	assertLines(t, answer, "a=bundle-only")
	assert.Equal(t, policy.SendRecv, s.Streams()[1].Direction)
	answerRefused(t, webSession(t), negotiate.ErrNotAcceptable, webPeer(t, 1, webOffers, "a=group:BUNDLE 0 1", oddAudio, "a=mid:0", only))
}

// RFC 9143 §7.1.3, §9.3.1: only the tagged section need have a=rtcp-mux.
func TestTagSaysRTCPMuxForTheGroup(t *testing.T) {
	video := strings.TrimSuffix(webVideo, "|a=rtcp-mux")
	for _, mode := range []policy.Mode{policy.Optional, policy.Required} {
		s := webSession(t, policy.RTCPMux(mode))
		mustAnswer(t, s, webPeer(t, 1, webOffers, "a=group:BUNDLE 0 1", webAudio, "a=mid:0", video, "a=mid:1"))
		assert.True(t, s.Streams()[1].RTCP.Mux, "answering, %s", mode)
		mustOffer(t, s)
		require.NoError(t, s.Accept(webPeer(t, 2, webAnswers, "a=group:BUNDLE 0 1", webAudio, "a=mid:0", video, "a=mid:1")))
		assert.True(t, s.Streams()[1].RTCP.Mux, "offering, %s", mode)
	}
}

func TestSeveralGroupsStayApart(t *testing.T) {
	s := webSession(t)
	answer := mustAnswer(t, s, webPeer(t, 1, webOffers, "a=group:BUNDLE 0 2|a=group:BUNDLE 3 1",
		webAudio, "a=mid:0", webAudio, "a=mid:1", webVideo, "a=mid:2", webVideo, "a=mid:3", otherICE))
	assertLines(t, answer, "a=group:BUNDLE ", "0 2", "3 1")
	assert.Equal(t, []int{0, 3, 0, 3}, transportsOf(s))
	assert.Equal(t, "other", s.Streams()[1].ICE.Peer.Ufrag)
	assertLines(t, mustOffer(t, s, negotiate.Add(mediatype.Application)), "a=group:BUNDLE ", "0 2 4", "1 3")
}

// RFC 9143 §7.3, §7.4.
func TestPeerWithoutBundle(t *testing.T) {
	a, b := webSession(t), webSession(t, policy.Bundle(false))
	_, answer := webRound(t, a, b)
	assertLines(t, answer, "a=group:")
	assert.Equal(t, []int{0, 1}, transportsOf(a))
	offer, _ := webRound(t, a, b)
	assertLines(t, offer, "a=group:")
	assertChanged(t, a, 0, 0)
	_, answer = webRound(t, b, a)
	assertLines(t, answer, "a=group:")
}

// RFC 9143 §9.1.1, §12.
func TestGroupHasOneSpaceOfNumbersAndIDs(t *testing.T) {
	s := webSession(t)
	mustAnswer(t, s, webPeer(t, 1, webOffers, "a=group:BUNDLE 0", strings.ReplaceAll(webAudio, "111", "96"), "a=mid:0", "a=extmap:1 "+levelURI, "a=extmap:7 "+midURI))
	reoffer := mustOffer(t, s, negotiate.Add(mediatype.Video), negotiate.Add(mediatype.Audio), negotiate.Add(mediatype.Video))
	for _, offer := range []*negotiate.Description{reoffer, mustOffer(t, webSession(t))} {
		meanings := map[string]string{}
		for _, line := range linesOf(offer, "a=rtpmap:", "a=fmtp:", "a=extmap:") {
			key, value, _ := strings.Cut(line, " ")
			if earlier, ok := meanings[key]; ok {
				assert.Equal(t, earlier, value, key)
			}
			meanings[key] = value
		}
	}
	assertLines(t, reoffer, "a=extmap:7 ", midURI, midURI, midURI, midURI)
	assertLines(t, reoffer, "a=rtpmap:96 ", "opus/48000/2", "opus/48000/2")
}

func TestProvisionalWebRTCAnswerAndGlare(t *testing.T) {
	a, b := webSession(t), webSession(t)
	offer := mustOffer(t, a)
	require.NoError(t, a.AcceptProvisional(mustAnswer(t, webSession(t, policy.Want(policy.Inactive)), offer)))
	assertChanged(t, a, negotiate.Started, negotiate.Started)
	require.NoError(t, a.Accept(mustAnswer(t, b, offer)))
	assert.Equal(t, policy.SendRecv, a.Streams()[0].Direction)
	assert.False(t, a.Streams()[0].Changed.Has(negotiate.ICERestarted))

	a, b = webPair(t)
	mustOffer(t, a, negotiate.Renew(0), negotiate.Add(mediatype.Audio))
	crossing := mustOffer(t, b, negotiate.Add(mediatype.Application))
	answerRefused(t, a, negotiate.ErrOfferPending, crossing)
	require.NoError(t, a.Rollback())
	require.NoError(t, b.Accept(mustAnswer(t, a, crossing)))
	assertChanged(t, a, 0, 0, negotiate.Started)
	assertChanged(t, b, 0, 0, negotiate.Started)
}

func TestRestoredWebRTCSessionNeedsNoOptions(t *testing.T) {
	a, b := webPair(t)
	webRound(t, a, b, negotiate.Renew(0))
	restored, err := negotiate.Restore(webPolicy(t), []byte(mustSave(t, a)))
	require.NoError(t, err)
	offer, _ := webRound(t, restored, b)
	assert.Equal(t, string(mustOffer(t, a).Bytes()), string(offer.Bytes()))
	assertChanged(t, restored, 0, 0)
}

func TestHostEditsTheTransportOnceForAGroup(t *testing.T) {
	var bundled []bool
	s := negotiate.NewSession(webPolicy(t), editing(func(s *negotiate.Section) {
		bundled = append(bundled, s.Bundled)
		agent := hostAgent("edit" + s.Mid)
		s.ICE, s.Fingerprints, s.MSID = &agent, []negotiate.Fingerprint{hostPrint}, negotiate.MSID{Stream: "s", Track: s.Mid}
	}))
	answer := mustAnswer(t, s, webCall(t, 1, webOffers))
	assert.Equal(t, []bool{false, true}, bundled)
	assertLines(t, answer, "a=ice-ufrag:", "edit0", "edit0")
	assertLines(t, answer, "a=msid:", "s 0", "s 1")
	// RFC 8839 §4.2.1.2: the default destination is one of the candidates.
	assertLines(t, answer, "m=audio ", "6004 UDP/TLS/RTP/SAVPF 111")
}
