package negotiate_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// RFC 6337 §5.3.
func TestHoldFromEitherSideAndBoth(t *testing.T) {
	a, b := sessionOf(t, "PCMU"), sessionOf(t, "PCMU")
	for i, step := range []struct {
		wish          func()
		from, to      *negotiate.Session
		offer, answer policy.Direction
	}{
		{a.Resume, a, b, policy.SendRecv, policy.SendRecv},
		{a.Hold, a, b, policy.SendOnly, policy.RecvOnly},
		{b.Resume, b, a, policy.SendRecv, policy.SendOnly}, // the held side offers what it wants, not what it has
		{b.Hold, b, a, policy.SendOnly, policy.Inactive},
		{a.Resume, a, b, policy.SendRecv, policy.SendOnly},
		{b.Resume, b, a, policy.SendRecv, policy.SendRecv},
	} {
		step.wish()
		offer := mustOffer(t, step.from)
		answer := mustAnswer(t, step.to, offer)
		require.NoError(t, step.from.Accept(answer))
		require.Equal(t, []string{"a=" + step.offer.String(), "a=" + step.answer.String()}, append(directionsOf(offer), directionsOf(answer)...), "step %d", i)
		require.Equal(t, step.answer, step.to.Streams()[0].Direction)
		require.Equal(t, step.answer.Reverse(), step.from.Streams()[0].Direction)
	}
}

func TestHoldSurvivesGlare(t *testing.T) {
	s := sessionOf(t, "PCMU")
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection))
	s.Hold()
	mustOffer(t, s)
	answerRefused(t, s, negotiate.ErrOfferPending, fromPeer(t, 2, pcmuSection))
	require.NoError(t, s.Rollback())
	require.True(t, s.Holding())
	require.Equal(t, []string{"a=sendonly"}, directionsOf(mustAnswer(t, s, fromPeer(t, 2, pcmuSection))))
}

// RFC 3264 §8.4, RFC 6157 §4.1.
func TestZeroAddressIsHold(t *testing.T) {
	for _, c := range []string{"c=IN IP4 0.0.0.0", "c=IN IP6 ::", "c=IN IP6 hold.invalid"} {
		s := negotiate.NewSession(policyOf(t, "PCMU"), negotiate.At(here, here6))
		mustAnswer(t, s, fromPeer(t, 1, pcmuSection, c, "a=rtcp:5005 IN IP4 192.0.2.10"))
		require.Equal(t, policy.RecvOnly, s.Streams()[0].Direction, c)
		require.False(t, s.Streams()[0].RTCP.Peer.IsValid(), c)
	}
}

func TestHoldQuirks(t *testing.T) {
	for quirk, want := range map[policy.Quirk][]string{
		policy.InactiveHold:    {"c=IN IP4 192.0.2.20", "a=inactive"},
		policy.ZeroAddressHold: {"c=IN IP4 0.0.0.0", "a=sendonly"},
	} {
		t.Run(string(quirk), func(t *testing.T) {
			s, peer := srtpSession(t, policy.Required, policy.Quirks(quirk)), srtpSession(t, policy.Required)
			require.NoError(t, s.Accept(mustAnswer(t, peer, mustOffer(t, s))))
			for _, wish := range []func(){s.Hold, s.Resume} {
				wish()
				offer := mustOffer(t, s)
				require.Equal(t, want, append(linesOf(offer, "c="), directionsOf(offer)...))
				require.NoError(t, s.Accept(mustAnswer(t, peer, offer)))
				require.Equal(t, negotiate.DirectionChanged, s.Streams()[0].Changed)
				want = []string{"c=IN IP4 192.0.2.20", "a=sendrecv"}
			}
		})
	}
}
