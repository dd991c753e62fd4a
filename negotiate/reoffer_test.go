package negotiate_test

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// RFC 3264 §8.
func TestVersionRisesOnlyWithTheText(t *testing.T) {
	s := sessionOf(t, "PCMU PCMA", policy.Strict(true))
	first := mustAnswer(t, s, fromPeer(t, 1, pcmuSection))
	ssrc := s.Streams()[0].Send.SSRC
	assert.Equal(t, first.String(), mustAnswer(t, s, fromPeer(t, 1, pcmuSection)).String())
	assert.Equal(t, first.String(), mustAnswer(t, s, fromPeer(t, 2, "m=audio 5100 RTP/AVP 0")).String())
	assert.EqualValues(t, 5100, s.Streams()[0].Peer.Port)
	answerRefused(t, s, negotiate.ErrNotAcceptable, fromPeer(t, 3, "m=audio 5004 RTP/AVP 18"))

	want := first.Pion().Origin
	want.SessionVersion++
	assert.Equal(t, want, mustAnswer(t, s, fromPeer(t, 4, "m=audio 5004 RTP/AVP 8")).Pion().Origin)
	assert.Equal(t, []int{8}, numbersOf(s.Streams()[0].Send))
	assert.Equal(t, ssrc, s.Streams()[0].Send.SSRC)
	assert.Equal(t, []string{"version-skipped"}, rulesOf(s.Deviations()))
}

func TestDeviantReofferIsFollowedUnlessStrict(t *testing.T) {
	const audio, g719 = "m=audio 5004 RTP/AVP 97", "a=rtpmap:97 G719/48000"
	for rule, text := range map[string]string{
		"version-unchanged":     peerText(5, audio, g719, "a=sendonly", h261Section),
		"version-lowered":       peerText(4, audio, g719, h261Section),
		"origin-changed":        strings.Replace(peerText(6, audio, g719, h261Section), "o=- 7", "o=- 8", 1),
		"section-removed":       peerText(6, audio, g719),
		"payload-type-remapped": peerText(6, audio, "a=rtpmap:97 PCMU/8000", h261Section),
	} {
		t.Run(rule, func(t *testing.T) {
			s := sessionOf(t, "G719 PCMU H261")
			mustAnswer(t, s, fromPeer(t, 5, audio, g719, h261Section))
			strict := s.Clone()
			strict.SetPolicy(policyOf(t, "G719 PCMU H261", policy.Strict(true)))
			answerRefused(t, strict, negotiate.ErrNotAcceptable, parsed(t, text))

			answer := mustAnswer(t, s, parsed(t, text))
			assert.Len(t, linesOf(answer, "m="), strings.Count(text, "m="))
			assert.Equal(t, []string{rule}, rulesOf(s.Deviations()))
			assert.Len(t, linesOf(mustOffer(t, s), "m="), 2)
		})
	}
}

// RFC 3264 §8.1, §8.2 and §8.3.3.
func TestWeAddRemoveReuseAndReplace(t *testing.T) {
	ours := sessionOf(t, "PCMU H261", policy.Strict(true))
	theirs := negotiate.NewSession(policyOf(t, "PCMU H261", policy.Strict(true)), negotiate.At(netip.MustParseAddrPort("192.0.2.10:6004")))
	audio, video := negotiate.Add(mediatype.Audio), negotiate.Add(mediatype.Video)
	for i, step := range []struct {
		edits []negotiate.Edit
		want  []string
	}{
		{[]negotiate.Edit{audio}, []string{"m=audio 6004 RTP/AVP 0"}},
		{[]negotiate.Edit{video}, []string{"m=audio 6004 RTP/AVP 0", "m=video 6006 RTP/AVP 31"}},
		{[]negotiate.Edit{negotiate.Remove(0), audio}, []string{"m=audio 0 RTP/AVP 0", "m=video 6006 RTP/AVP 31", "m=audio 6008 RTP/AVP 0"}},
		{[]negotiate.Edit{video}, []string{"m=video 6004 RTP/AVP 31", "m=video 6006 RTP/AVP 31", "m=audio 6008 RTP/AVP 0"}},
		{[]negotiate.Edit{negotiate.Replace(1, mediatype.Audio)}, []string{"m=video 6004 RTP/AVP 31", "m=audio 6006 RTP/AVP 0", "m=audio 6008 RTP/AVP 0"}},
		{[]negotiate.Edit{negotiate.Remove(0), negotiate.Remove(1), negotiate.Remove(2)}, []string{"m=video 0 RTP/AVP 31", "m=audio 0 RTP/AVP 0", "m=audio 0 RTP/AVP 0"}},
	} {
		offer := mustOffer(t, ours, step.edits...)
		answer := mustAnswer(t, theirs, offer)
		require.NoError(t, ours.Accept(answer))
		assert.Equal(t, step.want, linesOf(offer, "m="), "offer %d", i)
		assert.Equal(t, step.want, linesOf(answer, "m="), "answer %d", i)
		assert.Empty(t, append(ours.Deviations(), theirs.Deviations()...))
	}
}

// RFC 3264 §8.3.2.
func TestNumbersKeepTheirMeaning(t *testing.T) {
	s := sessionOf(t, "G719 "+siren24+" PCMU")
	mustAnswer(t, s, fromPeer(t, 1, "m=audio 5004 RTP/AVP 96 97", "a=rtpmap:96 G7221/16000", "a=fmtp:96 bitrate=24000", "a=rtpmap:97 X-OWN/8000"))
	mustAnswer(t, s, fromPeer(t, 2, pcmuSection))
	assert.Equal(t, []string{"a=rtpmap:98 G719/48000", "a=rtpmap:96 G7221/16000", "a=rtpmap:0 PCMU/8000"}, linesOf(mustOffer(t, s), "a=rtpmap"))
}

func TestReusedSectionIsANewStream(t *testing.T) {
	s := sessionOf(t, "G719 PCMU", policy.Strict(true))
	mustAnswer(t, s, fromPeer(t, 1, "m=audio 5004 RTP/AVP 97", "a=rtpmap:97 G719/48000"))
	mustAnswer(t, s, fromPeer(t, 2, "m=audio 0 RTP/AVP 97"))
	mustAnswer(t, s, fromPeer(t, 3, "m=audio 5004 RTP/AVP 97", "a=rtpmap:97 PCMU/8000"))
	assert.Equal(t, "PCMU", s.Streams()[0].Send.Formats[0].Name)
}

// RFC 3264 §8.4: being held is no reason to hold the peer.
func TestHoldIsNotMirroredInOurOffer(t *testing.T) {
	s := sessionOf(t, "PCMU")
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection, "a=inactive"))
	assert.Equal(t, []string{"a=sendrecv"}, directionsOf(mustOffer(t, s)))
}

// RFC 3264 §8.3.1, RFC 3550 §8.2.
func TestMovingKeepsTheOriginAndChangesTheSSRC(t *testing.T) {
	s := sessionOf(t, "PCMU")
	first := mustAnswer(t, s, fromPeer(t, 1, pcmuSection))
	s.Configure(negotiate.At(netip.MustParseAddrPort("192.0.2.99:8000")))
	moved := mustOffer(t, s)
	assert.Equal(t, []string{"c=IN IP4 192.0.2.99", "m=audio 8000 RTP/AVP 0"}, linesOf(moved, "c=", "m="))
	assert.Equal(t, first.Pion().Origin.UnicastAddress, moved.Pion().Origin.UnicastAddress)
	assert.NotEqual(t, s.Streams()[0].Send.SSRC, s.PendingStreams()[0].Send.SSRC)
}

func TestSetPolicyLeavesWhatWasAgreed(t *testing.T) {
	for name, next := range map[string]*policy.Policy{
		"other rates":  policyOf(t, "G719", policy.SendBitrates("G719", 32000)),
		"other codecs": policyOf(t, "G719 "+siren24),
		"none":         nil,
	} {
		t.Run(name, func(t *testing.T) {
			s := sessionOf(t, "G719 G7221/16000;bitrate=32000")
			mustAnswer(t, s, fromPeer(t, 1, "m=audio 5004 RTP/AVP 97 98", "a=rtpmap:97 G719/48000", "a=fmtp:97 CBR=64000",
				"a=rtpmap:98 G7221/16000", "a=fmtp:98 bitrate=24000"))
			agreed := s.Streams()[0]
			s.SetPolicy(next)
			require.NotPanics(t, func() { s.Streams() })
			assert.Equal(t, numbersOf(agreed.Send), numbersOf(s.Streams()[0].Send))
			assert.Equal(t, agreed.Dropped, s.Streams()[0].Dropped)
		})
	}
}

func TestAnotherFamilyInAtMovesNoStream(t *testing.T) {
	s := sessionOf(t, "PCMU H261")
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection, h261Section))
	mustAnswer(t, s, fromPeer(t, 2, "m=audio 0 RTP/AVP 0", h261Section))
	s.Configure(negotiate.At(here, here6))
	assert.Equal(t, []string{"m=audio 0 RTP/AVP 0", "m=video 6006 RTP/AVP 31"}, linesOf(mustOffer(t, s), "m="))
}
