package negotiate_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

func mustRefresh(t *testing.T, s *negotiate.Session) *negotiate.Description {
	t.Helper()
	offer, err := s.Refresh()
	require.NoError(t, err)
	return offer
}

// RFC 6337 §5.2.5: an offer for an INVITE without one has everything that we can do.
func TestLateOfferListsEveryCodec(t *testing.T) {
	s := sessionOf(t, "PCMU PCMA")
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection, "a=sendonly"))
	require.Equal(t, []string{"m=audio 6004 RTP/AVP 0 8", "a=sendrecv"}, linesOf(mustOffer(t, s), "m=", "a=sendrecv"))
	require.Equal(t, []int{0, 8}, numbersOf(s.PendingStreams()[0].Receive))
	require.Empty(t, s.PendingStreams()[0].Send.Formats)
}

func TestDeclineAnOfferInAResponse(t *testing.T) {
	s := sessionOf(t, "G722", policy.Strict(true))
	answer, err := s.Decline(fromPeer(t, 1, savpSection, sha80Line, h261Section))
	require.NoError(t, err)
	require.Equal(t, []string{"m=audio 0 RTP/SAVP 0", "m=video 0 RTP/AVP 31"}, linesOf(answer, "m=", "a="))
}

func TestProvisionalRepeatedAndChangedAnswers(t *testing.T) {
	s, early, other := sessionOf(t, "PCMU PCMA"), fromPeer(t, 1, pcmuSection), fromPeer(t, 2, "m=audio 5008 RTP/AVP 8")
	mustOffer(t, s)
	require.NoError(t, s.AcceptProvisional(early))
	require.Equal(t, negotiate.Started, s.Streams()[0].Changed)
	require.NotNil(t, s.Pending())

	changed, failed := s.Clone(), s.Clone()
	require.NoError(t, changed.Accept(other))
	require.Equal(t, negotiate.AddressChanged|negotiate.FormatsChanged, changed.Streams()[0].Changed)
	require.NoError(t, failed.Rollback())
	require.Empty(t, failed.Streams())

	for range 2 {
		require.NoError(t, s.Accept(early))
		require.Zero(t, s.Streams()[0].Changed)
	}
	acceptRefused(t, s, negotiate.ErrNoOffer, other) // RFC 6337 §3.1.1: the first reliable answer stands
}

func TestEachForkAnswersAlone(t *testing.T) {
	s := srtpSession(t, policy.Optional)
	mustOffer(t, s)
	before, first, second := mustSave(t, s), s.Clone(), s.Clone()
	require.NoError(t, first.Accept(fromPeer(t, 1, pcmuSection, sha80Line)))
	require.NoError(t, second.Accept(fromPeer(t, 1, "m=audio 7000 RTP/AVP 0")))
	first.Hold()
	require.True(t, first.Streams()[0].Encrypted)
	require.Equal(t, "192.0.2.10:7000", second.Streams()[0].Peer.String())
	require.Empty(t, second.Deviations())
	require.False(t, second.Holding())
	require.Equal(t, before, mustSave(t, s))
}

// RFC 3264 §8: the same text keeps its version.
func TestRefreshChangesNothing(t *testing.T) {
	opts := []policy.Option{policy.SRTP(policy.Required), policy.RTCPMux(policy.Optional)}
	a, b := sessionOf(t, "PCMU PCMA H261/90000", opts...), sessionOf(t, "PCMA", opts...)
	offer := mustOffer(t, a)
	answer := mustAnswer(t, b, offer)
	require.NoError(t, a.Accept(answer))
	again := mustRefresh(t, a)
	require.Equal(t, string(offer.Bytes()), string(again.Bytes()))
	reply := mustAnswer(t, b, again)
	require.Equal(t, string(answer.Bytes()), string(reply.Bytes()))
	require.NoError(t, a.Accept(reply))

	again = mustRefresh(t, b)
	require.Equal(t, string(answer.Bytes()), string(again.Bytes()))
	refused(t, b, negotiate.ErrOfferPending, func() error { _, err := b.Refresh(); return err })
	require.NoError(t, b.Accept(mustAnswer(t, a, again)))
	for _, stream := range b.Streams() {
		require.Zero(t, stream.Changed)
	}
	require.Empty(t, a.Deviations())
}

func TestRefreshAfterARefusedOffer(t *testing.T) {
	s := sessionOf(t, "PCMU")
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection))
	s.Hold()
	withdrawn := mustOffer(t, s)
	require.NoError(t, s.Rollback())
	again := mustRefresh(t, s)
	require.Equal(t, versionOf(withdrawn)+1, versionOf(again))
	require.Equal(t, []string{"a=sendrecv"}, directionsOf(again))
}

// RFC 3261 §20.43, §21.
func TestSIPRefusalFor(t *testing.T) {
	answering := func(s *negotiate.Session, lines ...string) error {
		_, err := s.Answer(fromPeer(t, 1, lines...))
		return err
	}
	pcmu, busy := sessionOf(t, "PCMU"), sessionOf(t, "PCMU")
	mustOffer(t, busy)
	_, malformed := negotiate.Parse([]byte("hello"))
	_, large := negotiate.ParseWithin([]byte(peerText(1)), policy.Limits{Bytes: 10, Sections: 1})
	for name, c := range map[string]struct {
		err             error
		status, warning int
	}{
		"malformed":          {malformed, 400, 399},
		"large":              {large, 413, 399},
		"glare, wrapped":     {fmt.Errorf("re-INVITE: %w", answering(busy, pcmuSection)), 491, 399},
		"family":             {answering(pcmu, pcmuSection, "c=IN IP6 2001:db8::1"), 488, 301},
		"transport":          {answering(pcmu, savpSection, sha80Line), 488, 302},
		"media":              {answering(pcmu, h261Section), 488, 304},
		"fax":                {answering(pcmu, "m=image 5004 udptl t38"), 488, 304},
		"format":             {answering(pcmu, "m=audio 5004 RTP/AVP 8"), 488, 305},
		"format after video": {answering(pcmu, h261Section, "m=audio 5004 RTP/AVP 8"), 488, 304},
		"bandwidth":          {answering(sessionOf(t, "G719/48000"), "m=audio 5004 RTP/AVP 97", "b=TIAS:8000", "a=rtpmap:97 G719/48000"), 488, 370},
		"no address":         {answering(negotiate.NewSession(policyOf(t, "PCMU")), pcmuSection), 500, 399},
		"foreign":            {errors.New("disk full"), 500, 399},
	} {
		r := negotiate.SIPRefusalFor(c.err)
		assert.Equal(t, [2]int{c.status, c.warning}, [2]int{r.Status, r.WarningCode}, "%s: %v", name, c.err)
	}
}

func TestWarningIsOneQuotedLine(t *testing.T) {
	require.Equal(t, `305 gw "a \"b\" \\"`, negotiate.SIPRefusal{WarningCode: 305, WarningText: `a "b" \`}.Warning("gw"))
	require.NotContains(t, negotiate.SIPRefusal{WarningText: "a\r\nb"}.Warning("g\r\nw"), "\n")
}

func TestQuirkSingleCodec(t *testing.T) {
	s := sessionOf(t, "PCMU PCMA telephone-event/8000", policy.Quirks(policy.SingleCodec))
	answer := mustAnswer(t, s, fromPeer(t, 1, "m=audio 5004 RTP/AVP 101 0 8", "a=rtpmap:101 telephone-event/8000"))
	require.ElementsMatch(t, []string{"0", "101"}, answer.Pion().MediaDescriptions[0].MediaName.Formats)
	require.Equal(t, map[int]negotiate.Reason{8: negotiate.NotPreferred}, dropsOf(s.Streams()[0]))
}

func TestQuirkPeerSendsOwnNumbers(t *testing.T) {
	for _, quirks := range [][]policy.Quirk{nil, {policy.PeerSendsOwnNumbers}} {
		s := sessionOf(t, siren24, policy.Quirks(quirks...))
		mustOffer(t, s)
		want := numbersOf(s.PendingStreams()[0].Receive)
		if quirks != nil {
			want = append(want, 120)
		}
		require.NoError(t, s.Accept(fromPeer(t, 1, "m=audio 5004 RTP/AVP 120", "a=rtpmap:120 G7221/16000", "a=fmtp:120 bitrate=24000")))
		require.Equal(t, want, numbersOf(s.Streams()[0].Receive))
	}
}
