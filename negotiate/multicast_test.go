package negotiate_test

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

const groupLine = "c=IN IP4 233.252.0.1/64"

// RFC 3264 §6.2.
func TestMulticastHasOneView(t *testing.T) {
	s := sessionOf(t, "G719/48000;interleaving=8;max-red=0 PCMU", policy.PacketTime(20*time.Millisecond), policy.Bandwidth(mediatype.Audio, 200))
	answer := mustAnswer(t, s, fromPeer(t, 1, "m=audio 7000 RTP/AVP 97 8", groupLine, "b=AS:128",
		"a=rtpmap:97 G719/48000", "a=fmtp:97 interleaving=4;max-red=60", "a=ptime:40", "a=recvonly"))
	want := []string{"m=audio 7000 RTP/AVP 97", groupLine, "b=AS:128", "a=rtpmap:97 G719/48000", "a=fmtp:97 interleaving=4;max-red=60", "a=ptime:40", "a=recvonly"}
	assert.Equal(t, want, linesOf(answer, "m=", "c=IN IP4 233", "b=", "a="))
	group := negotiate.Address{IP: netip.MustParseAddr("233.252.0.1"), Port: 7000, TTL: 64}
	assert.Equal(t, group, s.Streams()[0].Local)
	assert.Equal(t, group, s.Streams()[0].Peer)
	assert.Equal(t, want, linesOf(mustOffer(t, s), "m=", "c=IN IP4 233", "b=", "a="))
}

// RFC 3264 §5.2: the attribute says what every participant does.
func TestMulticastDirection(t *testing.T) {
	for _, direction := range []string{"sendrecv", "sendonly", "recvonly", "inactive"} {
		t.Run(direction, func(t *testing.T) {
			s := sessionOf(t, "PCMU")
			answer := mustAnswer(t, s, fromPeer(t, 1, pcmuSection, groupLine, "a="+direction))
			assert.Equal(t, []string{"a=" + direction}, directionsOf(answer))
			stream := s.Streams()[0]
			assert.Equal(t, direction, stream.Direction.String())
			assert.Equal(t, strings.Contains(direction, "send"), len(stream.Send.Formats) == 1, "sends")
			assert.Equal(t, strings.Contains(direction, "recv"), len(stream.Receive.Formats) == 1, "receives")
		})
	}
}

func TestMulticastLayersAreRepeated(t *testing.T) {
	for _, lines := range [][]string{
		{"m=video 49170/2 RTP/AVP 31", "c=IN IP4 233.252.0.1/127/2"},
		{"m=video 49170 RTP/AVP 31", "c=IN IP6 ff0e::db8:0:101", "c=IN IP6 ff0e::db8:0:102"},
		{"m=video 49170 RTP/AVP 31", "c=IN IP4 233.252.0.1/0"},
	} {
		s := negotiate.NewSession(policyOf(t, "H261"), negotiate.At(here, here6))
		assert.Equal(t, lines, linesOf(mustAnswer(t, s, fromPeer(t, 1, lines...)), "m=", "c=")[1:])
	}
}

// RFC 5404 §7.2.1.
func TestMulticastBufferCannotBeLowered(t *testing.T) {
	s := sessionOf(t, "G719/48000;interleaving=4 PCMU")
	mustAnswer(t, s, fromPeer(t, 1, "m=audio 7000 RTP/AVP 97 0", groupLine, "a=rtpmap:97 G719/48000", "a=fmtp:97 interleaving=8"))
	assert.Equal(t, map[int]negotiate.Reason{97: negotiate.Incompatible}, dropsOf(s.Streams()[0]))
}

func TestStreamMovesFromAGroupToUnicast(t *testing.T) {
	s := sessionOf(t, "PCMU")
	mustAnswer(t, s, fromPeer(t, 1, "m=audio 7000 RTP/AVP 0", groupLine))
	mustAnswer(t, s, fromPeer(t, 2, pcmuSection))
	assert.Equal(t, here, s.Streams()[0].Local.AddrPort())
}

func TestOurGroupHoldsWhateverTheAnswerSays(t *testing.T) {
	const media, group, ptime = "m=audio 7000 RTP/AVP 0", "c=IN IP4 233.252.0.1/1", "a=ptime:40"
	for name, lines := range map[string][]string{
		"":          {media, group, ptime},
		"address":   {media, ptime},
		"port":      {pcmuSection, group, ptime},
		"direction": {media, group, ptime, "a=recvonly"},
		"ptime":     {media, group, "a=ptime:20"},
		"adds":      {media + " 8", group, ptime},
	} {
		s := negotiate.NewSession(policyOf(t, "PCMU", policy.PacketTime(40*time.Millisecond)), negotiate.At(netip.MustParseAddrPort("233.252.0.1:7000")))
		assert.Contains(t, linesOf(mustOffer(t, s), "c="), group)
		require.NoError(t, s.Accept(fromPeer(t, 1, lines...)))
		assert.Equal(t, "233.252.0.1:7000", s.Streams()[0].Peer.String())
		assert.Equal(t, 40*time.Millisecond, s.Streams()[0].Send.Formats[0].PacketTime)
		if name == "" {
			assert.Empty(t, s.Deviations())
		} else if assert.Equal(t, []string{"answer-multicast"}, rulesOf(s.Deviations()), name) {
			assert.Contains(t, s.Deviations()[0].Message, name)
		}
	}
}

// RFC 3264 §6.2 and RFC 5404 §7.2.1: every bandwidth, and maxptime, come back as offered.
func TestMulticastAnswerKeepsEveryLimit(t *testing.T) {
	group := func(lines ...string) []string {
		return append([]string{"m=audio 7000 RTP/AVP 0", "c=IN IP4 233.252.0.1/64"}, lines...)
	}
	offer := fromPeer(t, 1, group("b=RR:800", "a=maxptime:60")...)
	for name, lines := range map[string][]string{
		"bandwidth": group("a=maxptime:60"),
		"maxptime":  group("b=RR:800", "a=maxptime:100"),
	} {
		agreed, err := negotiate.Explain(offer, fromPeer(t, 2, lines...), nil)
		require.NoError(t, err)
		require.Len(t, agreed.AnswerDeviations, 1)
		assert.Contains(t, agreed.AnswerDeviations[0].Message, name)
	}
}
