package negotiate_test

import (
	"errors"
	"net/netip"
	"testing"
	"testing/iotest"

	"github.com/pion/sdp/v3"
	"github.com/stretchr/testify/assert"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

func TestHostEditsAnAnswer(t *testing.T) {
	var seen []negotiate.Section
	s := sessionOf(t, "PCMU PCMA G722 H261")
	s.Configure(editing(func(section *negotiate.Section) {
		seen = append(seen, *section)
		if section.Reject = section.Media == mediatype.Video; section.Reject {
			return
		}
		section.Formats = []mediatype.Mapping{section.Formats[2], section.Formats[0]}
		section.Direction, section.Address.Port = policy.SendOnly, 9000
		section.Attributes = []sdp.Attribute{{Key: "label", Value: "1"}, {Key: "x-flag"}}
	}))
	answer := mustAnswer(t, s, fromPeer(t, 1, "m=audio 5004 RTP/AVP 0 8 9", "a=x-theirs:5", h261Section, "m=audio 5008 RTP/AVP 18"))
	assert.Equal(t, []string{
		"m=audio 9000 RTP/AVP 9 0", "a=rtpmap:9 G722/8000", "a=rtpmap:0 PCMU/8000", "a=sendonly", "a=label:1", "a=x-flag",
		"m=video 0 RTP/AVP 31", "m=audio 0 RTP/AVP 18",
	}, linesOf(answer, "m=", "a="))
	assert.Equal(t, []negotiate.Reason{"", negotiate.RefusedByHost, negotiate.NoCommonFormat}, rejectionsOf(s.Streams()))
	assert.Equal(t, map[int]negotiate.Reason{8: negotiate.RefusedByHost}, dropsOf(s.Streams()[0]))
	if assert.Len(t, seen, 2, "once for each section that could be accepted") {
		assert.True(t, seen[0].Answering)
		assert.Equal(t, "192.0.2.10:5004", seen[0].Peer.String())
		assert.Equal(t, []sdp.Attribute{{Key: "x-theirs", Value: "5"}}, seen[0].PeerAttributes)
	}
}

func TestHostCannotWidenTheOfferedDirection(t *testing.T) {
	s := sessionOf(t, "PCMU", policy.Want(policy.Inactive))
	s.Configure(editing(func(section *negotiate.Section) { section.Direction = policy.SendRecv }))
	assert.Equal(t, []string{"a=recvonly"}, directionsOf(mustAnswer(t, s, fromPeer(t, 1, pcmuSection, "a=sendonly"))))
}

func TestHostsFailureFailsTheWholeStep(t *testing.T) {
	noPorts := errors.New("no ports left")
	for _, failing := range []negotiate.Option{
		negotiate.Random(iotest.ErrReader(noPorts)),
		negotiate.OnSection(func(section *negotiate.Section) error { return []error{nil, noPorts}[section.Index] }),
	} {
		s := sessionOf(t, "PCMU H261")
		mustAnswer(t, s, fromPeer(t, 1, pcmuSection))
		s.Configure(failing)
		answering := answerRefused(t, s, negotiate.ErrHost, fromPeer(t, 2, pcmuSection, h261Section))
		offered := offerRefused(t, s, negotiate.ErrHost, negotiate.Add(mediatype.Video))
		assert.ErrorIs(t, &answering, noPorts)
		assert.ErrorIs(t, &offered, noPorts)
	}
}

func TestHostCannotWriteBrokenSDP(t *testing.T) {
	attribute := func(key, value string) func(*negotiate.Section) {
		return func(s *negotiate.Section) { s.Attributes = []sdp.Attribute{{Key: key, Value: value}} }
	}
	for name, edit := range map[string]func(*negotiate.Section){
		"CRLF in a value":  attribute("label", "1\r\na=inactive"),
		"LF in a value":    attribute("label", "1\na=inactive"),
		"NUL in a value":   attribute("label", "1\x00"),
		"LF in a name":     attribute("x\na=inactive", ""),
		"colon in a name":  attribute("ptime:30", ""),
		"no name":          attribute("", "1"),
		"a direction":      attribute("SendOnly", ""),
		"an rtpmap":        attribute("rtpmap", "0 PCMA/8000"),
		"CRLF in the host": func(s *negotiate.Section) { s.Address.Name = "a.example\r\nb.example" },
		"an empty label":   func(s *negotiate.Section) { s.Address.Name = "media..example.com" },
		"no direction":     func(s *negotiate.Section) { s.Direction = 9 },
		"another number":   func(s *negotiate.Section) { s.Formats[0].PayloadType = 200 },
		"another name":     func(s *negotiate.Section) { s.Formats[0].Name = "PCMU\r\na=inactive" },
	} {
		t.Run(name, func(t *testing.T) {
			s := sessionOf(t, "PCMU")
			s.Configure(editing(edit))
			assert.NotContains(t, offerRefused(t, s, negotiate.ErrHost).Detail, "\n")
			answerRefused(t, s, negotiate.ErrHost, fromPeer(t, 1, pcmuSection))
		})
	}
}

// RFC 3264 §6.1.
func TestHostCannotAnswerUnicastWithAGroup(t *testing.T) {
	s := sessionOf(t, "PCMU")
	s.Configure(editing(func(section *negotiate.Section) { section.Address.IP = netip.MustParseAddr("233.252.0.1") }))
	answerRefused(t, s, negotiate.ErrHost, fromPeer(t, 1, pcmuSection))
}

func TestFormatThatTheHostKeepsOutOfAnOfferHasItsReason(t *testing.T) {
	s := sessionOf(t, "PCMU PCMA")
	s.Configure(editing(func(section *negotiate.Section) { section.Formats = section.Formats[1:] }))
	assert.Equal(t, []string{"m=audio 6004 RTP/AVP 8"}, linesOf(mustOffer(t, s), "m="))
	assert.Equal(t, map[int]negotiate.Reason{-1: negotiate.RefusedByHost}, dropsOf(s.PendingStreams()[0]))
}

func TestPeersAttributesThatTheEngineIgnoresCanBeRead(t *testing.T) {
	s := sessionOf(t, "PCMU")
	answer := mustAnswer(t, s, fromPeer(t, 1, pcmuSection, "a=ptime:20", "a=label:1", "a=x-flag"))
	assert.Empty(t, linesOf(answer, "a=label", "a=x-flag"))
	assert.Equal(t, []sdp.Attribute{{Key: "label", Value: "1"}, {Key: "x-flag"}}, s.Streams()[0].PeerAttributes)
}

func TestSectionThatTheHostEmptiesIsRefusedByHost(t *testing.T) {
	s := sessionOf(t, "PCMU")
	s.Configure(editing(func(section *negotiate.Section) { section.Formats = nil }))
	refusal := answerRefused(t, s, negotiate.ErrNotAcceptable, fromPeer(t, 1, pcmuSection))
	assert.Equal(t, []negotiate.Reason{negotiate.RefusedByHost}, rejectionsOf(refusal.Streams))
	assert.Equal(t, map[int]negotiate.Reason{0: negotiate.RefusedByHost}, dropsOf(refusal.Streams[0]))
}

func TestSSRCStaysWhileTheHostKeepsTheAddress(t *testing.T) {
	s := sessionOf(t, "PCMU")
	s.Configure(editing(func(section *negotiate.Section) {
		section.Address = negotiate.Address{IP: netip.MustParseAddr("192.0.2.30"), Port: 9000}
	}))
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection))
	ssrc := s.Streams()[0].Send.SSRC
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection))
	assert.Equal(t, ssrc, s.Streams()[0].Send.SSRC)

	s.Configure(negotiate.At(here, here6))
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection))
	assert.Equal(t, ssrc, s.Streams()[0].Send.SSRC, "At changed, but the stream did not move")
}
