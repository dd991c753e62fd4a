package negotiate_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

func mirroredOffer(t *testing.T, base *policy.Policy, offer *negotiate.Description, edits ...negotiate.Edit) (*negotiate.Session, *negotiate.Description) {
	t.Helper()
	pol, err := negotiate.Mirror(base, offer)
	require.NoError(t, err)
	leg := negotiate.NewSession(pol, negotiate.At(here))
	return leg, mustOffer(t, leg, edits...)
}

func TestMirrorOnTwoLegs(t *testing.T) {
	base := policyOf(t, "PCMU PCMA "+siren24+" telephone-event/8000")
	caller := fromPeer(t, 1, "m=audio 5004 RTP/AVP 97 9 8 0 101", "a=rtpmap:97 G7221/32000", "a=fmtp:97 bitrate=48000",
		"a=rtpmap:101 telephone-event/8000", "a=fmtp:101 0-11", "a=ptime:40", "a=sendonly")
	out, offer := mirroredOffer(t, base, caller)
	require.Regexp(t, `(?s)G7221/32000.*bitrate=48000.*PCMA.*PCMU.*telephone-event/8000.* 0-11.*a=ptime:40.*a=sendonly`, offer.String())
	require.NotContains(t, offer.String(), "G722/")

	require.NoError(t, out.Accept(fromPeer(t, 1, pcmuSection+" 8", "a=recvonly")))
	pol, err := out.Mirror(base)
	require.NoError(t, err)
	answer := mustAnswer(t, negotiate.NewSession(pol, negotiate.At(here)), caller)
	require.Equal(t, []string{"m=audio 6004 RTP/AVP 0 8", "a=recvonly"}, linesOf(answer, "m=", "a=recvonly"))
}

func TestMirrorWithNothingToPass(t *testing.T) {
	base := policyOf(t, "PCMU telephone-event/8000")
	for _, lines := range [][]string{{"m=audio 5004 RTP/AVP 8"}, {"m=audio 5004 RTP/AVP 8 101", "a=rtpmap:101 telephone-event/8000"}} {
		_, err := negotiate.Mirror(base, fromPeer(t, 1, lines...))
		require.ErrorIs(t, err, negotiate.ErrNotAcceptable, lines)
	}
	_, err := sessionOf(t, "PCMU").Mirror(base)
	require.ErrorIs(t, err, negotiate.ErrHost)
}

func TestMirrorPassesFax(t *testing.T) {
	_, offer := mirroredOffer(t, policyOf(t, "PCMU", policy.Fax(policy.DefaultT38())), fromPeer(t, 1, gatewayFax...), negotiate.Add(mediatype.Image))
	require.Equal(t, []string{"a=T38MaxBitRate:9600", "a=T38FaxRateManagement:localTCF", "a=T38FaxMaxDatagram:72"},
		linesOf(offer, "a=T38MaxBitRate", "a=T38FaxRate", "a=T38FaxMaxDatagram"))
}
