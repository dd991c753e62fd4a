package negotiate_test

import (
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// RFC 3264 §5.1 and RFC 3556 §4.
func TestZeroBandwidthStopsRTCP(t *testing.T) {
	for _, c := range []struct {
		lines []string
		rtcp  bool
	}{
		{[]string{"b=AS:0"}, false},
		{[]string{"b=TIAS:0"}, false},
		{[]string{"b=AS:0", "b=RS:800", "b=RR:2000"}, true},
		{[]string{"b=AS:80"}, true},
	} {
		s := sessionOf(t, "PCMU")
		mustAnswer(t, s, fromPeer(t, 1, append([]string{"m=audio 5004 RTP/AVP 0"}, c.lines...)...))
		assert.Equal(t, c.rtcp, s.Streams()[0].RTCP.Peer.IsValid(), c.lines)
	}
}

// RFC 3264 §5.2: sendonly would bind every participant.
func TestHoldLeavesOurGroupAlone(t *testing.T) {
	s := sessionOf(t, "PCMU")
	s.Configure(editing(func(s *negotiate.Section) { s.Address.IP = netip.MustParseAddr("233.252.0.1") }))
	s.Hold()
	assert.Equal(t, []string{"a=sendrecv"}, directionsOf(mustOffer(t, s)))
}

// RFC 3264 §8.3.2.
func TestRollbackKeepsProvisionalNumbers(t *testing.T) {
	s := sessionOf(t, "PCMU")
	mustAnswer(t, s, fromPeer(t, 1, "m=audio 5004 RTP/AVP 0"))
	s.SetPolicy(policyOf(t, "opus"))
	require.Equal(t, []string{"a=rtpmap:96 opus/48000/2"}, linesOf(mustOffer(t, s), "a=rtpmap"))
	require.NoError(t, s.AcceptProvisional(fromPeer(t, 2, "m=audio 5004 RTP/AVP 96", "a=rtpmap:96 opus/48000/2")))
	require.NoError(t, s.Rollback())
	s.SetPolicy(policyOf(t, "AMR"))
	assert.Equal(t, []string{"a=rtpmap:97 AMR/8000"}, linesOf(mustOffer(t, s), "a=rtpmap"))
}

// RFC 3264 §8.2: a removed stream is the old one, with port 0.
func TestRemoveUndoesReplace(t *testing.T) {
	s := sessionOf(t, "PCMU", policy.Fax(policy.DefaultT38()))
	mustAnswer(t, s, fromPeer(t, 1, "m=image 5004 udptl t38"))
	offer := mustOffer(t, s, negotiate.Replace(0, mediatype.Audio), negotiate.Remove(0))
	assert.Equal(t, []string{"m=image 0 udptl t38"}, linesOf(offer, "m="))
}

// RFC 8866 §5.7: every IPv4 group has a TTL, whatever the offer had.
func TestEveryLayerIsAnsweredWithATTL(t *testing.T) {
	for _, suffix := range []string{"", "/", "/x", "/999", "/64"} {
		offer := fromPeer(t, 1, "m=audio 7000/2 RTP/AVP 0", "c=IN IP4 233.252.0.1/64", "c=IN IP4 233.252.0.2"+suffix)
		assert.Equal(t, []string{"c=IN IP4 233.252.0.1/64", "c=IN IP4 233.252.0.2/64"},
			linesOf(mustAnswer(t, sessionOf(t, "PCMU"), offer), "c=IN IP4 233"), suffix)
	}
}
