package negotiate_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// The examples of RFC 3264 §10 have an empty s= line, as published.
func aliceSays(t *testing.T, version string, lines ...string) *negotiate.Description {
	t.Helper()
	return parsed(t, crlf("v=0", "o=alice 2890844526 "+version+" IN IP4 host.anywhere.com", "s=", "c=IN IP4 host.anywhere.com", "t=0 0")+crlf(lines...))
}

func bobSays(t *testing.T, version string, lines ...string) *negotiate.Description {
	t.Helper()
	return parsed(t, crlf("v=0", "o=bob 2890844730 "+version+" IN IP4 host.example.com", "s=", "c=IN IP4 host.example.com", "t=0 0")+crlf(lines...))
}

// A seat is the port of one section and the only codec in it.
type seat struct {
	port  uint16
	codec string
}

func seated(host string, seats ...seat) negotiate.Option {
	return editing(func(s *negotiate.Section) {
		own := seats[s.Index]
		s.Address = negotiate.Address{Name: host, Port: own.port}
		s.Formats = slices.DeleteFunc(s.Formats, func(m mediatype.Mapping) bool { return own.codec != "" && m.Name != own.codec })
	})
}

func sameMedia(t *testing.T, want, got *negotiate.Description) {
	t.Helper()
	prefixes := []string{"c=", "t=", "m=", "a=rtpmap", "a=sendonly", "a=recvonly", "a=inactive"}
	assert.Equal(t, linesOf(want, prefixes...), linesOf(got, prefixes...))
}

func basicExchange(t *testing.T) (offer, answer *negotiate.Description) {
	t.Helper()
	offer = aliceSays(t, "2890844526", "m=audio 49170 RTP/AVP 0", "a=rtpmap:0 PCMU/8000",
		"m=video 51372 RTP/AVP 31", "a=rtpmap:31 H261/90000", "m=video 53000 RTP/AVP 32", "a=rtpmap:32 MPV/90000")
	answer = bobSays(t, "2890844730", "m=audio 49920 RTP/AVP 0", "a=rtpmap:0 PCMU/8000",
		"m=video 0 RTP/AVP 31", "m=video 53000 RTP/AVP 32", "a=rtpmap:32 MPV/90000")
	return offer, answer
}

func TestBasicExchangeAsAlice(t *testing.T) {
	offer, answer := basicExchange(t)
	alice := negotiate.NewSession(policyOf(t, "PCMU H261 MPV telephone-events/8000"),
		seated("host.anywhere.com", seat{49170, "PCMU"}, seat{51372, "H261"}, seat{53000, "MPV"}, seat{53122, ""}))
	first := mustOffer(t, alice, negotiate.Add(mediatype.Audio), negotiate.Add(mediatype.Video), negotiate.Add(mediatype.Video))
	sameMedia(t, offer, first)
	require.NoError(t, alice.Accept(answer))
	assert.Equal(t, []negotiate.Reason{"", negotiate.RejectedByPeer, ""}, rejectionsOf(alice.Streams()))
	assert.Equal(t, "host.example.com:49920", alice.Streams()[0].Peer.String())

	second := mustAnswer(t, alice, bobSays(t, "2890844731", "m=audio 65422 RTP/AVP 0", "a=rtpmap:0 PCMU/8000",
		"m=video 0 RTP/AVP 31", "m=video 53000 RTP/AVP 32", "a=rtpmap:32 MPV/90000",
		"m=audio 51434 RTP/AVP 110", "a=rtpmap:110 telephone-events/8000", "a=recvonly"))
	// Less the a=rtpmap of the disabled section, which §8.2 lets us omit.
	sameMedia(t, aliceSays(t, "2890844527", "m=audio 49170 RTP/AVP 0", "a=rtpmap:0 PCMU/8000",
		"m=video 0 RTP/AVP 31", "m=video 53000 RTP/AVP 32", "a=rtpmap:32 MPV/90000",
		"m=audio 53122 RTP/AVP 110", "a=rtpmap:110 telephone-events/8000", "a=sendonly"), second)
	assert.Equal(t, versionOf(first)+1, versionOf(second))
	assert.EqualValues(t, 65422, alice.Streams()[0].Peer.Port)
	assert.Equal(t, []int{110}, numbersOf(alice.Streams()[3].Send))
	assert.Equal(t, []string{"sdp-session-name"}, rulesOf(alice.Deviations()))
}

func TestBasicExchangeAsBob(t *testing.T) {
	offer, answer := basicExchange(t)
	bob := negotiate.NewSession(policyOf(t, "PCMU MPV"), seated("host.example.com", seat{49920, ""}, seat{}, seat{53000, ""}))
	first := mustAnswer(t, bob, offer)
	sameMedia(t, answer, first)

	bob.Configure(seated("host.example.com", seat{65422, ""}, seat{}, seat{53000, ""}))
	second := mustOffer(t, bob)
	assert.Equal(t, []string{"m=audio 65422 RTP/AVP 0", "m=video 0 RTP/AVP 31", "m=video 53000 RTP/AVP 32"}, linesOf(second, "m="))
	assert.Equal(t, versionOf(first)+1, versionOf(second))
	require.NoError(t, bob.Accept(aliceSays(t, "2890844527", "m=audio 49170 RTP/AVP 0",
		"m=video 0 RTP/AVP 31", "a=rtpmap:31 H261/90000", "m=video 53000 RTP/AVP 32")))
	assert.Equal(t, []negotiate.Reason{"", negotiate.Disabled, ""}, rejectionsOf(bob.Streams()))
}

func oneOfN(t *testing.T) (offers, answers [2]*negotiate.Description) {
	t.Helper()
	offers[0] = aliceSays(t, "2890844526", "m=audio 62986 RTP/AVP 0 4 18", "a=rtpmap:0 PCMU/8000", "a=rtpmap:4 G723/8000", "a=rtpmap:18 G729/8000", "a=inactive")
	answers[0] = bobSays(t, "2890844731", "m=audio 54344 RTP/AVP 0 4", "a=rtpmap:0 PCMU/8000", "a=rtpmap:4 G723/8000", "a=inactive")
	offers[1] = aliceSays(t, "2890844527", "m=audio 62986 RTP/AVP 4", "a=rtpmap:4 G723/8000", "a=sendrecv")
	answers[1] = bobSays(t, "2890844732", "m=audio 54344 RTP/AVP 4", "a=rtpmap:4 G723/8000", "a=sendrecv")
	return offers, answers
}

func TestOneOfNAsAlice(t *testing.T) {
	offers, answers := oneOfN(t)
	alice := negotiate.NewSession(policyOf(t, "PCMU G723 G729", policy.Want(policy.Inactive)), seated("host.anywhere.com", seat{62986, ""}))
	sameMedia(t, offers[0], mustOffer(t, alice))
	require.NoError(t, alice.Accept(answers[0]))
	idle := alice.Streams()[0]
	assert.Equal(t, policy.Inactive, idle.Direction)
	assert.Len(t, idle.Formats, 2)
	assert.Equal(t, map[int]negotiate.Reason{18: negotiate.NotInAnswer}, dropsOf(idle))

	alice.SetPolicy(policyOf(t, "G723"))
	sameMedia(t, offers[1], mustOffer(t, alice))
	require.NoError(t, alice.Accept(answers[1]))
	assert.Equal(t, []int{4}, numbersOf(alice.Streams()[0].Send))
}

func TestOneOfNAsBob(t *testing.T) {
	offers, answers := oneOfN(t)
	bob := negotiate.NewSession(policyOf(t, "G723 PCMU"), seated("host.example.com", seat{54344, ""}))
	for i := range offers {
		sameMedia(t, answers[i], mustAnswer(t, bob, offers[i]))
	}
	assert.Equal(t, []int{4}, numbersOf(bob.Streams()[0].Receive))
}

// RFC 3264 §9, Figure 1, less 1016, whose number RFC 3551 §6 has withdrawn.
func TestCapabilities(t *testing.T) {
	pol := policyOf(t, "H261 H263 PCMU GSM")
	one, err := negotiate.Capabilities(pol, negotiate.At(here))
	require.NoError(t, err)
	assert.Equal(t, []string{
		"c=IN IP4 192.0.2.20", "t=0 0",
		"m=audio 0 RTP/AVP 0 3", "a=rtpmap:0 PCMU/8000", "a=rtpmap:3 GSM/8000",
		"m=video 0 RTP/AVP 31 34", "a=rtpmap:31 H261/90000", "a=rtpmap:34 H263/90000",
	}, linesOf(one, "c=", "t=", "m=", "a="))

	other, err := negotiate.Capabilities(pol)
	require.NoError(t, err)
	assert.NotEqual(t, one.Pion().Origin.SessionID, other.Pion().Origin.SessionID)
}

func TestCapabilitiesTakenAsAnOfferStartNoStream(t *testing.T) {
	s := sessionOf(t, "PCMU H261")
	answer := mustAnswer(t, s, parsed(t, crlf("v=0", "o=carol 28908764872 28908764872 IN IP4 100.3.6.6", "s=-", "t=0 0", "c=IN IP4 192.0.2.4",
		"m=audio 0 RTP/AVP 0 1 3", "a=rtpmap:0 PCMU/8000", "a=rtpmap:1 1016/8000", "a=rtpmap:3 GSM/8000",
		"m=video 0 RTP/AVP 31 34", "a=rtpmap:31 H261/90000", "a=rtpmap:34 H263/90000")))
	assert.Equal(t, []string{"m=audio 0 RTP/AVP 0", "m=video 0 RTP/AVP 31"}, linesOf(answer, "m="))
	assert.Equal(t, []negotiate.Reason{negotiate.Disabled, negotiate.Disabled}, rejectionsOf(s.Streams()))
}
