package negotiate_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

var gatewayFax = []string{
	"m=image 5004 UDPTL t38", "a=T38FaxVersion:3", "a=T38maxBitRate:9600", "a=T38FaxRateManagement:localTCF",
	"a=T38FaxMaxBuffer:200", "a=T38FaxMaxDatagram:72", "a=T38FaxUdpEC:t38UDPFEC", "a=T38FaxFillBitRemoval",
}

func TestFaxAnswer(t *testing.T) {
	s := sessionOf(t, "PCMU", policy.Fax(policy.DefaultT38()))
	require.Equal(t, []string{
		"m=image 6004 UDPTL t38", "a=T38FaxVersion:0", "a=T38MaxBitRate:9600", "a=T38FaxRateManagement:localTCF",
		"a=T38FaxMaxBuffer:1800", "a=T38FaxMaxDatagram:400", "a=T38FaxUdpEC:t38UDPRedundancy",
	}, linesOf(mustAnswer(t, s, fromPeer(t, 1, gatewayFax...)), "m=", "a=T38"))
	require.Equal(t, &policy.T38{MaxBitRate: 9600, RateManagement: policy.LocalTCF, ErrorCorrection: policy.T38Redundancy, MaxBuffer: 200, MaxDatagram: 72}, s.Streams()[0].Fax)
}

func TestFaxThereAndBack(t *testing.T) {
	for _, mode := range []policy.Mode{policy.Off, policy.Optional} {
		a, b := srtpSession(t, mode, policy.Fax(policy.DefaultT38())), srtpSession(t, mode, policy.Fax(policy.DefaultT38()))
		require.NoError(t, a.Accept(mustAnswer(t, b, mustOffer(t, a))))
		for _, kind := range []mediatype.Kind{mediatype.Image, mediatype.Audio} {
			require.NoError(t, b.Accept(mustAnswer(t, a, mustOffer(t, b, negotiate.Replace(0, kind)))))
			for _, s := range append(a.Streams(), b.Streams()...) {
				require.Equal(t, kind, s.Media)
				require.Equal(t, negotiate.Started, s.Changed)
				require.Equal(t, kind == mediatype.Image, s.Fax != nil)
				require.Equal(t, kind == mediatype.Audio && mode != policy.Off, s.Encrypted)
			}
			require.Empty(t, append(a.Deviations(), b.Deviations()...))
		}
	}
}

func TestRefusedFaxLeavesTheAudio(t *testing.T) {
	a, b := sessionOf(t, "PCMU", policy.Fax(policy.DefaultT38())), sessionOf(t, "PCMU")
	require.NoError(t, a.Accept(mustAnswer(t, b, mustOffer(t, a))))
	offerRefused(t, b, negotiate.ErrHost, negotiate.Replace(0, mediatype.Image))
	answerRefused(t, b, negotiate.ErrNotAcceptable, mustOffer(t, a, negotiate.Replace(0, mediatype.Image)))
	require.NoError(t, a.Rollback())
	require.Equal(t, []int{0}, numbersOf(a.Streams()[0].Send))

	require.NoError(t, a.Accept(mustAnswer(t, b, mustOffer(t, a, negotiate.Add(mediatype.Image)))))
	require.Equal(t, []negotiate.Reason{"", negotiate.RejectedByPeer}, rejectionsOf(a.Streams()))
	require.Zero(t, a.Streams()[0].Changed)

	answerRefused(t, srtpSession(t, policy.Required, policy.Fax(policy.DefaultT38())), negotiate.ErrNotAcceptable, fromPeer(t, 1, gatewayFax...))
}

func TestFaxAnswerMayNotRaiseTheOffer(t *testing.T) {
	s := sessionOf(t, "PCMU", policy.Fax(policy.DefaultT38()))
	mustOffer(t, s, negotiate.Add(mediatype.Image))
	require.NoError(t, s.Accept(fromPeer(t, 1, gatewayFax...)))
	require.Zero(t, s.Streams()[0].Fax.Version)
	require.Contains(t, rulesOf(s.Deviations()), "answer-fax")
}
