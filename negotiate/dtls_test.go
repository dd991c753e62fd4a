package negotiate_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// RFC 4145 §4.1, RFC 8842 §5.3.
func TestDTLSRoleInAnAnswer(t *testing.T) {
	for offered, want := range map[string]string{"a=setup:actpass": "active", "a=setup:passive": "active", "a=setup:active": "passive", "a=tool:none": "passive"} {
		s := webSession(t)
		answer := mustAnswer(t, s, webPeer(t, 1, peerICE, peerPrint, offered, webAudio))
		assertLines(t, answer, "a=setup:", want)
		assertLines(t, answer, "a=tls-id:")
		dtls := s.Streams()[0].DTLS
		assert.Equal(t, want == "active", dtls.Client)
		require.NoError(t, dtls.Verify([]byte("peer")))
		require.Error(t, dtls.Verify([]byte("host")))
	}
}

// RFC 8842 §5.3, §5.5.
func TestDTLSRolesAndIDsStay(t *testing.T) {
	a, b := webPair(t)
	offer, answer := webRound(t, a, b)
	reoffer, reanswer := webRound(t, b, a)
	assertLines(t, reoffer, "a=setup:", "actpass", "actpass")
	assertLines(t, reanswer, "a=setup:", "passive", "passive")
	assert.Len(t, linesOf(offer, "a=tls-id:"), 2)
	assert.Equal(t, linesOf(offer, "a=tls-id:"), linesOf(reanswer, "a=tls-id:"))
	assert.Equal(t, linesOf(answer, "a=tls-id:"), linesOf(reoffer, "a=tls-id:"))
	assertChanged(t, a, 0, 0)

	a.Configure(negotiate.LocalFingerprints(negotiate.FingerprintOf([]byte("new"))))
	newOffer, newAnswer := webRound(t, a, b)
	assert.NotEqual(t, linesOf(offer, "a=tls-id:"), linesOf(newOffer, "a=tls-id:"))
	assert.NotEqual(t, linesOf(answer, "a=tls-id:"), linesOf(newAnswer, "a=tls-id:"))
	assertChanged(t, b, newKeys, newKeys)
}

func TestAnswerMustTakeADTLSRole(t *testing.T) {
	s := webSession(t)
	mustAnswer(t, s, webCall(t, 1, webOffers))
	mustOffer(t, s)
	acceptRefused(t, s, negotiate.ErrInvalidAnswer, webCall(t, 2, webOffers))
}

func dtlsPhone(t *testing.T, mode policy.Mode) *negotiate.Session {
	t.Helper()
	s := sessionOf(t, "PCMU", policy.DTLS(mode))
	s.Configure(negotiate.LocalFingerprints(hostPrint))
	return s
}

func TestDTLSWithASIPPeer(t *testing.T) {
	s := dtlsPhone(t, policy.Optional)
	answer := mustAnswer(t, s, capturedSDP(t, "baresip-dtls-offer"))
	assertLines(t, answer, "m=", "audio 6004 UDP/TLS/RTP/SAVPF 0")
	assert.Empty(t, linesOf(answer, "a=ice", "a=group", "a=mid"))
	assert.True(t, s.Streams()[0].DTLS.Client)
	assertLines(t, mustOffer(t, s), "m=", "audio 6004 UDP/TLS/RTP/SAVPF 0")
	require.NoError(t, s.Rollback())
	answerRefused(t, s, negotiate.ErrNotAcceptable, fromPeer(t, 2, pcmuSection))

	s = dtlsPhone(t, policy.Required)
	mustOffer(t, s)
	require.NoError(t, s.Accept(capturedSDP(t, "baresip-dtls-answer")))
	assert.True(t, s.Streams()[0].Encrypted)
	assert.False(t, s.Streams()[0].DTLS.Client)
}

// RFC 8842 §4: without a=tls-id or ICE, another address means a new association.
func TestSIPPeerThatMovesStartsANewAssociation(t *testing.T) {
	s := dtlsPhone(t, policy.Required)
	mustAnswer(t, s, webPeer(t, 1, peerPrint, "a=setup:actpass|m=audio 5004 UDP/TLS/RTP/SAVP 0"))
	mustAnswer(t, s, webPeer(t, 2, peerPrint, "a=setup:actpass|m=audio 5008 UDP/TLS/RTP/SAVP 0"))
	assertChanged(t, s, negotiate.AddressChanged|newKeys)
}
