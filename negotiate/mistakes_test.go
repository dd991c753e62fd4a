package negotiate_test

import (
	"strings"
	"testing"

	"github.com/pion/sdp/v3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// RFC 3264 §6 wants t= equal, even where RFC 8866 §9 has no such time.
func TestOddTimesAreEchoed(t *testing.T) {
	for line, rules := range map[string][]string{
		"t=123456 0":                     {"sdp-time"},
		"t=00 01":                        {"sdp-time"},
		"t=1 99999999999999999999999999": {"sdp-time"},
		"t=18446744073709551616 0":       nil,
	} {
		s := sessionOf(t, "PCMU")
		answer := mustAnswer(t, s, parsed(t, strings.Replace(peerText(1, pcmuSection), "t=0 0", line, 1)))
		assert.Equal(t, []string{line}, linesOf(answer, "t="))
		assert.Equal(t, rules, rulesOf(s.Deviations()), line)
		assert.NoError(t, new(sdp.SessionDescription).Unmarshal(answer.Bytes()), line)
	}
	for _, line := range []string{"t=0", "t=-1 0", "t=1 2 3", "t=now 0"} {
		answer := mustAnswer(t, sessionOf(t, "PCMU"), parsed(t, strings.Replace(peerText(1, pcmuSection), "t=0 0", line, 1)))
		assert.Equal(t, []string{"t=0 0"}, linesOf(answer, "t="), line)
	}
}

func TestNilDescriptionHasNoText(t *testing.T) {
	var d *negotiate.Description
	assert.Nil(t, d.Bytes())
	assert.Nil(t, d.Pion())
	assert.Empty(t, d.String())
}

func TestStreamWithoutDTLSVerifiesNothing(t *testing.T) {
	var d *negotiate.DTLS
	assert.ErrorContains(t, d.Verify([]byte("peer")), "no DTLS")
}

func TestZeroPolicyIsRefused(t *testing.T) {
	s, offer := negotiate.NewSession(&policy.Policy{}, negotiate.At(here)), fromPeer(t, 1, pcmuSection)
	assert.Contains(t, offerRefused(t, s, negotiate.ErrHost).Detail, "policy.New")
	assert.Contains(t, answerRefused(t, s, negotiate.ErrHost, offer).Detail, "policy.New")
	_, err := negotiate.Join(&policy.Policy{}, offer)
	assert.ErrorIs(t, err, negotiate.ErrHost)
}

func TestNoCertificateHasNoFingerprint(t *testing.T) {
	none := negotiate.FingerprintOf(nil)
	assert.Zero(t, none)
	s := webSession(t)
	s.Configure(negotiate.LocalFingerprints(none))
	assert.Contains(t, offerRefused(t, s, negotiate.ErrHost).Detail, "fingerprint")
}

// The names are those of RFC 3551 §4.5.14 and RFC 4733 §7.1.1.
func TestMistakenSpecsGetHints(t *testing.T) {
	for spec, hint := range map[string]string{"G711": "PCMU or PCMA", "DTMF": "telephone-event", "PCMU,PCMA": "one codec"} {
		_, err := policy.New(policy.Codecs(spec))
		assert.ErrorContains(t, err, hint, spec)
	}
}

func TestBrowsersOfferPointsToThePreset(t *testing.T) {
	pol, err := policy.Preset("sip")
	require.NoError(t, err)
	for _, name := range []string{"chromium-av-data-offer", "firefox-av-data-offer"} {
		_, err := negotiate.NewSession(pol, negotiate.At(here)).Answer(capturedSDP(t, name))
		require.ErrorIs(t, err, negotiate.ErrNotAcceptable)
		assert.ErrorContains(t, err, "webrtc preset", name)
	}
}
