package negotiate_test

import (
	"encoding/base64"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// restoreFixture opens a session as a release saved it. The files are frozen:
// if one no longer opens, the fault is in Restore. A new format gets new files.
func restoreFixture(t *testing.T, name string, pol *policy.Policy) *negotiate.Session {
	t.Helper()
	data, err := os.ReadFile("testdata/saved/" + name)
	require.NoError(t, err)
	s, err := negotiate.Restore(pol, data)
	require.NoError(t, err)
	return s
}

// The file is a call after two offers from the peer, of which the first used 96 for another codec.
func TestVersion1SIPSession(t *testing.T) {
	s := restoreFixture(t, "v1-sip.json", policyOf(t, "G719/48000 PCMU telephone-event "+siren24))
	streams := s.Streams()
	require.Equal(t, []negotiate.Reason{"", negotiate.NoCommonFormat}, rejectionsOf(streams))
	assert.Equal(t, "192.0.2.10:5004", streams[0].Peer.String())
	assert.Equal(t, []int{107, 0, 101}, numbersOf(streams[0].Send))
	assert.Equal(t, uint32(84281096), streams[0].Send.SSRC)
	assert.Equal(t, map[int]negotiate.Reason{8: negotiate.NotInPolicy}, dropsOf(streams[0]))

	offer := mustOffer(t, s)
	// RFC 3264 §8: the same origin with the next version, and no section is left out.
	assert.Equal(t, []string{"o=- 307516656299902406 3 IN IP4 192.0.2.20", "m=video 0 RTP/AVP 31"}, linesOf(offer, "o=", "m=video"))
	// RFC 3264 §8.3.2: each number keeps its codec, so the new codec cannot have 96.
	assert.Subset(t, linesOf(offer, "a=rtpmap:"), []string{"a=rtpmap:107 G719/48000", "a=rtpmap:0 PCMU/8000", "a=rtpmap:101 telephone-event/8000"})
	assert.Contains(t, offer.String(), " G7221/16000")
	assert.Empty(t, linesOf(offer, "a=rtpmap:96 "))

	require.NoError(t, s.Accept(fromPeer(t, 3, pcmuSection, "m=video 0 RTP/AVP 31")))
	assert.Equal(t, "192.0.2.20:6004", s.Streams()[0].Local.String())
	assert.Equal(t, uint32(84281096), s.Streams()[0].Send.SSRC)
}

// The file is an SRTP call in which our offer of hold has only a provisional answer.
func TestVersion1PendingOfferWithSRTP(t *testing.T) {
	const ourKey, peerKey = "our made-up key, not a secret!", "the peer's key is made up, too"
	crypto := func(key string) string {
		return "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:" + base64.StdEncoding.EncodeToString([]byte(key))
	}
	s := restoreFixture(t, "v1-srtp-pending.json", policyOf(t, siren24+" PCMU", policy.SRTP(policy.Required), policy.SRTPSuites(policy.AES128SHA80)))
	assert.True(t, s.Holding())
	assert.Equal(t, "sendonly", s.Streams()[0].Direction.String())
	offerRefused(t, s, negotiate.ErrOfferPending) // RFC 3264 §4

	withdrawn := s.Clone()
	require.NoError(t, withdrawn.Rollback())
	assert.Equal(t, "sendrecv", withdrawn.Streams()[0].Direction.String())

	require.NoError(t, s.Accept(fromPeer(t, 2, "m=audio 5004 RTP/SAVP 0", crypto(peerKey), "a=recvonly")))
	keys := s.Streams()[0].SRTP
	require.NotNil(t, keys)
	// RFC 4568 §6.1: the key, and then the salt.
	assert.Equal(t, ourKey, string(keys.Send.Master)+string(keys.Send.Salt))
	assert.Equal(t, peerKey, string(keys.Receive[0].Master)+string(keys.Receive[0].Salt))

	s.Resume()
	assert.Equal(t, []string{"o=- 162836310623749060 3 IN IP4 192.0.2.20", "m=audio 6004 RTP/SAVP 115 0", crypto(ourKey), "a=sendrecv"},
		linesOf(mustOffer(t, s), "o=", "m=", "a=crypto", "a=sendrecv"))
}

// The file is our answer to an offer of audio, video and data in one BUNDLE group.
func TestVersion1WebRTCSession(t *testing.T) {
	pol, err := policy.Preset("webrtc", policy.Codecs("opus", "VP8", "rtx"))
	require.NoError(t, err)
	s := restoreFixture(t, "v1-webrtc.json", pol)
	require.Equal(t, []negotiate.Reason{"", "", ""}, rejectionsOf(s.Streams()))
	video := s.Streams()[1]
	assert.Equal(t, 0, video.TransportIndex)
	assert.Equal(t, []uint32{219025168, 4075942127}, video.Source.SSRCs)
	assert.Equal(t, "PeerMadeUpPasswordForTests", string(video.ICE.Peer.Password))
	assert.True(t, video.DTLS.Client)
	assert.NoError(t, video.DTLS.Verify([]byte("the peer's certificate")))

	// RFC 9429 §5.2.2: the mids, the group, the numbers and the ICE credentials stay.
	offer := mustOffer(t, s, negotiate.Add(mediatype.Audio))
	assert.Equal(t, []string{"o=- 307516656299902406 2 IN IP4 192.0.2.20"}, linesOf(offer, "o="))
	assert.Regexp(t, `^a=group:BUNDLE a v d \S+$`, linesOf(offer, "a=group:")[0])
	assert.Equal(t, []string{"a=mid:a", "a=mid:v", "a=mid:d"}, linesOf(offer, "a=mid:")[:3])
	assert.Equal(t, []string{"a=rtpmap:111 opus/48000/2", "a=rtpmap:120 VP8/90000", "a=rtpmap:124 rtx/90000"}, linesOf(offer, "a=rtpmap:")[:3])
	for prefix, want := range map[string]string{
		"a=ice-ufrag:":   "ours",
		"a=ice-pwd:":     "OurMadeUpPasswordForTests",
		"a=fingerprint:": negotiate.FingerprintOf([]byte("our certificate")).String(),
		"a=extmap:4":     " urn:ietf:params:rtp-hdrext:sdes:mid",
	} {
		lines := linesOf(offer, prefix)
		assert.NotEmpty(t, lines, prefix)
		for _, line := range lines {
			assert.Equal(t, prefix+want, line)
		}
	}
}
