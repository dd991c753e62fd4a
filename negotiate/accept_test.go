package negotiate_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

func offering(t *testing.T, codecs string, opts ...policy.Option) *negotiate.Session {
	t.Helper()
	s := sessionOf(t, codecs, opts...)
	mustOffer(t, s)
	return s
}

// RFC 3264 §6.1 and §7.
func TestOffererSendsInTheAnswersOrder(t *testing.T) {
	s := offering(t, "PCMU PCMA G722", policy.Strict(true))
	require.NoError(t, s.Accept(fromPeer(t, 1, "m=audio 5004 RTP/AVP 3 8 0")))
	stream := s.Streams()[0]
	assert.Equal(t, []int{8, 0}, numbersOf(stream.Send))
	assert.Equal(t, []int{0, 8}, numbersOf(stream.Receive))
	assert.Equal(t, map[int]negotiate.Reason{3: negotiate.NotInOffer, 9: negotiate.NotInAnswer}, dropsOf(stream))
	assert.Empty(t, s.Deviations())
}

// RFC 3264 §5.1.
func TestEachDirectionHasTheReceiversNumber(t *testing.T) {
	s := offering(t, siren24, policy.Strict(true))
	require.NoError(t, s.Accept(fromPeer(t, 1, "m=audio 5004 RTP/AVP 115", "a=rtpmap:115 G7221/16000", "a=fmtp:115 bitrate=24000")))
	assert.Equal(t, []int{96}, numbersOf(s.Streams()[0].Receive))
	assert.Equal(t, []string{"answer-renumbered"}, rulesOf(s.Deviations()))

	tx, err := s.Streams()[0].NewPacketizer()
	require.NoError(t, err)
	packets, err := tx.Packetize(payload.Frame{Data: make([]byte, 24000/400)})
	require.NoError(t, err)
	require.Len(t, packets, 1)
	assert.EqualValues(t, 115, packets[0].PayloadType)
	assert.Equal(t, s.Streams()[0].Send.SSRC, packets[0].SSRC)
}

func TestAnswerThatLeavesNothingIsInvalid(t *testing.T) {
	for name, c := range map[string]struct {
		lines []string
		cause string
	}{
		"no common format": {[]string{"m=audio 5004 RTP/AVP 8"}, "no codec in common"},
		"another bitrate":  {[]string{"m=audio 5004 RTP/AVP 96", "a=rtpmap:96 G7221/16000", "a=fmtp:96 bitrate=32000"}, "no codec in common"},
		"extra section":    {[]string{pcmuSection, "m=video 0 RTP/AVP 31"}, "2 m= lines"},
		"no section":       {nil, "leaves the section out"},
		"other media":      {[]string{h261Section}, "video"},
		"other transport":  {[]string{"m=audio 5004 udp 0"}, "udp"},
		"a group":          {[]string{pcmuSection, "c=IN IP4 233.252.0.1/1"}, "233.252.0.1"},
		"other family":     {[]string{pcmuSection, "c=IN IP6 2001:db8::10"}, "IPv6"},
		"no frame fits":    {[]string{"m=audio 5004 RTP/AVP 96", "a=rtpmap:96 G7221/16000", "a=fmtp:96 bitrate=24000", "a=maxptime:10"}, "maxptime"},
	} {
		t.Run(name, func(t *testing.T) {
			s := offering(t, siren24+" PCMU")
			assert.Contains(t, acceptRefused(t, s, negotiate.ErrInvalidAnswer, fromPeer(t, 1, c.lines...)).Detail, c.cause)
			assert.NoError(t, s.Accept(fromPeer(t, 1, pcmuSection)), "the offer stays pending")
		})
	}
}

func TestAnswerMayRejectEverything(t *testing.T) {
	s := offering(t, "PCMU H261", policy.Strict(true))
	require.NoError(t, s.Accept(fromPeer(t, 1, "m=audio 0 RTP/AVP 18", "m=video 0 RTP/AVP 99")))
	assert.Equal(t, []negotiate.Reason{negotiate.RejectedByPeer, negotiate.RejectedByPeer}, rejectionsOf(s.Streams()))
}

func TestDeviantAnswerIsFollowedUnlessStrict(t *testing.T) {
	const reply = "a=recvonly"
	for rule, c := range map[string]struct {
		text  string
		video negotiate.Reason
	}{
		"answer-section-count":    {peerText(1, reply, pcmuSection), negotiate.RejectedByPeer},
		"answer-direction":        {peerText(1, pcmuSection, h261Section, reply), ""},
		"answer-time":             {strings.Replace(peerText(1, reply, pcmuSection, h261Section), "t=0 0", "t=3900000000 0", 1), ""},
		"answer-media":            {peerText(1, reply, pcmuSection, "m=audio 5006 RTP/AVP 0"), negotiate.InvalidSection},
		"answer-protocol":         {peerText(1, reply, pcmuSection, "m=video 5006 udp 31"), negotiate.InvalidSection},
		"answer-unicast":          {peerText(1, reply, pcmuSection, h261Section, "c=IN IP4 233.252.0.1/1"), negotiate.InvalidSection},
		"answer-address-family":   {peerText(1, reply, pcmuSection, h261Section, "c=IN IP6 2001:db8::10"), negotiate.NoAddress},
		"answer-no-common-format": {peerText(1, reply, pcmuSection, "m=video 5006 RTP/AVP 34"), negotiate.NoCommonFormat},
		"rtpmap-missing":          {peerText(1, reply, "m=audio 5004 RTP/AVP 96", h261Section), ""},
		// RFC 3264 §8.3.2 binds the offer's number "in any offers or answers".
		"payload-type-remapped": {peerText(1, reply, "m=audio 5004 RTP/AVP 96", "a=rtpmap:96 PCMU/8000", h261Section), ""},
	} {
		t.Run(rule, func(t *testing.T) {
			s := offering(t, "PCMU G719 H261", policy.Want(policy.SendOnly))
			require.NoError(t, s.Accept(parsed(t, c.text)))
			assert.Contains(t, rulesOf(s.Deviations()), rule)
			assert.Equal(t, []negotiate.Reason{"", c.video}, rejectionsOf(s.Streams()))
			assert.Equal(t, policy.SendOnly, s.Streams()[0].Direction)

			strict := offering(t, "PCMU G719 H261", policy.Want(policy.SendOnly), policy.Strict(true))
			acceptRefused(t, strict, negotiate.ErrInvalidAnswer, parsed(t, c.text))
		})
	}
}

// RFC 3264 §8.2.
func TestAnswerCannotEnableAStream(t *testing.T) {
	s := sessionOf(t, "PCMU H261")
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection, h261Section))
	mustOffer(t, s, negotiate.Remove(1))
	require.NoError(t, s.Accept(fromPeer(t, 1, pcmuSection, h261Section)))
	assert.Equal(t, []negotiate.Reason{"", negotiate.Disabled}, rejectionsOf(s.Streams()))
	assert.Equal(t, []string{"answer-enables-stream"}, rulesOf(s.Deviations()))
}
