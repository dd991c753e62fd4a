package negotiate_test

import (
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// The examples of RFC 3605 §2.1.
func TestRTCPAddress(t *testing.T) {
	for line, want := range map[string]string{
		"a=sendrecv":                      "192.0.2.10:5005",
		"a=inactive":                      "192.0.2.10:5005",
		"a=rtcp:junk":                     "192.0.2.10:5005",
		"a=rtcp:53020":                    "192.0.2.10:53020",
		"a=rtcp:53020 IN IP4 126.16.64.4": "126.16.64.4:53020",
		"a=rtcp:53020 IN IP6 2001:2345:6789:ABCD:EF01:2345:6789:ABCD": "[2001:2345:6789:abcd:ef01:2345:6789:abcd]:53020",
		"a=rtcp:9 IN IP4 0.0.0.0":                                     "",
	} {
		s := sessionOf(t, "PCMU")
		require.Empty(t, linesOf(mustAnswer(t, s, fromPeer(t, 1, pcmuSection, line)), "a=rtcp"))
		assert.Equal(t, want, s.Streams()[0].RTCP.Peer.String(), line)
		assert.Equal(t, "192.0.2.20:6005", s.Streams()[0].RTCP.Local.String())
	}
}

func TestOurRTCPAddress(t *testing.T) {
	other := netip.MustParseAddr("192.0.2.21")
	for want, rtcp := range map[string]negotiate.Address{"a=rtcp:7001": {Port: 7001}, "a=rtcp:7001 IN IP4 192.0.2.21": {IP: other, Port: 7001}} {
		s := sessionOf(t, "PCMU")
		s.Configure(editing(func(s *negotiate.Section) { s.RTCP = rtcp }))
		require.Equal(t, []string{want}, linesOf(mustOffer(t, s), "a=rtcp"))
	}
}

// RFC 5761 §5.1.1.
func TestRTCPMuxNeedsBothSides(t *testing.T) {
	for _, mode := range []policy.Mode{policy.Off, policy.Optional, policy.Required} {
		for _, line := range []string{"a=sendrecv", "a=rtcp-mux"} {
			answerer, offerer := sessionOf(t, "PCMU", policy.RTCPMux(mode)), sessionOf(t, "PCMU", policy.RTCPMux(mode))
			require.Equal(t, mode != policy.Off, len(linesOf(mustOffer(t, offerer), "a=rtcp-mux")) == 1)
			peer, mux := fromPeer(t, 1, pcmuSection, line), mode != policy.Off && line == "a=rtcp-mux"
			if mode == policy.Required && !mux {
				answerRefused(t, answerer, negotiate.ErrNotAcceptable, peer)
				acceptRefused(t, offerer, negotiate.ErrInvalidAnswer, peer)
				continue
			}
			require.Equal(t, mux, len(linesOf(mustAnswer(t, answerer, peer), "a=rtcp-mux")) == 1)
			require.NoError(t, offerer.Accept(peer))
			for _, s := range []negotiate.Stream{answerer.Streams()[0], offerer.Streams()[0]} {
				require.Equal(t, [3]bool{mux, mux, mux}, [3]bool{s.RTCP.Mux, s.RTCP.Peer == s.Peer, s.RTCP.Local == s.Local})
			}
		}
	}
}

// RFC 5761 §4.
func TestMuxAvoidsNumbersThatLookLikeRTCP(t *testing.T) {
	s := sessionOf(t, "PCMU PCMA", policy.RTCPMux(policy.Required))
	answer := mustAnswer(t, s, fromPeer(t, 1, pcmuSection+" 72", "a=rtpmap:72 PCMA/8000", "a=rtcp-mux"))
	require.Equal(t, []string{"m=audio 6004 RTP/AVP 0"}, linesOf(answer, "m="))
}

// RFC 4585 §4.2.
func TestFeedbackIsWhatBothHave(t *testing.T) {
	lines := []string{"a=rtcp-fb:* nack", "a=rtcp-fb:31 nack rpsi", "a=rtcp-fb:32 nack pli"}
	s := sessionOf(t, "H261/90000", policy.Feedback("nack", "nack pli"))
	require.Empty(t, linesOf(mustAnswer(t, s.Clone(), fromPeer(t, 1, append([]string{h261Section}, lines...)...)), "a=rtcp-fb"))
	offerer := s.Clone()
	answer := mustAnswer(t, s, fromPeer(t, 1, append([]string{"m=video 5006 RTP/AVPF 31 32"}, lines...)...))
	require.Equal(t, []string{"m=video 6004 RTP/AVPF 31", "a=rtcp-fb:31 nack"}, linesOf(answer, "m=", "a=rtcp-fb"))
	require.True(t, s.Streams()[0].RTCP.AVPF)

	require.Equal(t, []string{"a=rtcp-fb:31 nack", "a=rtcp-fb:31 nack pli"}, linesOf(mustOffer(t, offerer), "a=rtcp-fb"))
	require.NoError(t, offerer.Accept(fromPeer(t, 1, "m=video 5006 RTP/AVPF 31", "a=rtcp-fb:* nack", "a=rtcp-fb:31 ccm fir")))
	require.Equal(t, []negotiate.Feedback{{PayloadType: 31, Kind: "nack"}}, offerer.Streams()[0].RTCP.Feedback)
	require.Equal(t, []string{"answer-unoffered"}, rulesOf(offerer.Deviations()))
}

// RFC 3556 §4, with the figures of §5.
func TestRTCPBandwidth(t *testing.T) {
	for want, lines := range map[[2]int][]string{
		{-1, -1}:    {pcmuSection},
		{0, 0}:      {pcmuSection, "b=RS:0", "b=RR:0"},
		{800, 2400}: {"b=RS:1", "b=RR:2400", pcmuSection, "b=RS:800"},
	} {
		s := sessionOf(t, "PCMU")
		mustAnswer(t, s, fromPeer(t, 1, lines...))
		got := s.Streams()[0]
		require.Equal(t, want, [2]int{got.RTCP.SenderBandwidth, got.RTCP.ReceiverBandwidth})
		require.Equal(t, policy.SendRecv, got.Direction)
	}
	require.Equal(t, []string{"b=RS:800", "b=RR:2400"}, linesOf(mustOffer(t, sessionOf(t, "PCMU", policy.RTCPBandwidth(800, 2400))), "b="))
}
