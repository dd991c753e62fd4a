package negotiate_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

func TestFirstOffer(t *testing.T) {
	s := sessionOf(t, "H261 "+siren24+" PCMA", policy.PacketTime(40*time.Millisecond), policy.Bandwidth(mediatype.Video, 384))
	s.Configure(negotiate.Random(sameByte(0xff)))
	offer := mustOffer(t, s)
	assert.Equal(t, []string{
		"v=0", "s=-", "c=IN IP4 192.0.2.20", "t=0 0",
		"m=audio 6004 RTP/AVP 96 8", "a=rtpmap:96 G7221/16000", "a=fmtp:96 bitrate=24000", "a=rtpmap:8 PCMA/8000", "a=ptime:40", "a=sendrecv",
		"m=video 6006 RTP/AVP 31", "b=AS:384", "a=rtpmap:31 H261/90000", "a=sendrecv",
	}, linesOf(offer, "v=", "s=", "c=", "t=", "m=", "b=", "a="))
	// RFC 3264 §5.
	assert.LessOrEqual(t, offer.Pion().Origin.SessionID, uint64(math.MaxInt64))
	assert.Less(t, versionOf(offer), uint64(1<<62-1))
	assert.Equal(t, offer.Bytes(), s.Pending().Bytes())
	assert.Nil(t, s.Streams())
}

// RFC 3264 §5.1.
func TestOffererReceivesBeforeTheAnswer(t *testing.T) {
	for wish, want := range map[policy.Direction][]int{policy.SendRecv: {0, 8}, policy.RecvOnly: {0, 8}, policy.SendOnly: nil, policy.Inactive: nil} {
		s := sessionOf(t, "PCMU PCMA", policy.Want(wish))
		assert.Equal(t, []string{"a=" + wish.String()}, directionsOf(mustOffer(t, s)))
		early := s.PendingStreams()[0]
		assert.Equal(t, want, numbersOf(early.Receive), wish)
		assert.Empty(t, early.Send.Formats)
		assert.False(t, early.Peer.IsValid())
	}
}

func TestOfferRunsOutOfNumbers(t *testing.T) {
	lines := []string{pcmuSection}
	for number := 1; number < 128; number++ {
		lines[0] += fmt.Sprint(" ", number)
		lines = append(lines, fmt.Sprintf("a=rtpmap:%d X-%[1]d/8000", number))
	}
	s := sessionOf(t, "G719 PCMU")
	mustAnswer(t, s, fromPeer(t, 1, lines...))
	assert.Equal(t, []string{"m=audio 6004 RTP/AVP 0"}, linesOf(mustOffer(t, s), "m="))
	assert.Equal(t, map[int]negotiate.Reason{-1: negotiate.NoPayloadType}, dropsOf(s.PendingStreams()[0]))
}

func TestImpossibleEdits(t *testing.T) {
	s := sessionOf(t, "PCMU")
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection))
	for _, edit := range []negotiate.Edit{
		negotiate.Remove(1), negotiate.Remove(-1), negotiate.Add(mediatype.Video), negotiate.Add("audio\r\na=x"),
		negotiate.Replace(0, mediatype.Video), negotiate.Replace(3, mediatype.Audio),
	} {
		offerRefused(t, s, negotiate.ErrHost, negotiate.Add(mediatype.Audio), edit)
	}
}

// RFC 3264 §4.
func TestStepsOutOfTurn(t *testing.T) {
	s := sessionOf(t, "PCMU")
	refused(t, s, negotiate.ErrNoOffer, s.Rollback)
	acceptRefused(t, s, negotiate.ErrNoOffer, fromPeer(t, 1, pcmuSection))
	mustOffer(t, s)
	offerRefused(t, s, negotiate.ErrOfferPending)
	require.NoError(t, s.Accept(fromPeer(t, 1, pcmuSection)))
	assert.Nil(t, s.Pending())
	assert.Nil(t, s.PendingStreams())
	acceptRefused(t, s, negotiate.ErrNoOffer, fromPeer(t, 2, "m=audio 5006 RTP/AVP 0"))
}

func TestGlareAndRollback(t *testing.T) {
	s := sessionOf(t, "PCMU H261")
	first := mustAnswer(t, s, fromPeer(t, 1, pcmuSection))
	agreed := s.Streams()
	assert.Equal(t, versionOf(first)+1, versionOf(mustOffer(t, s, negotiate.Add(mediatype.Video))))
	assert.Equal(t, agreed, s.Streams())
	assert.Equal(t, "RFC 3264 §4", answerRefused(t, s, negotiate.ErrOfferPending, fromPeer(t, 2, pcmuSection)).Cite)

	require.NoError(t, s.Rollback())
	agreed[0].Changed = 0 // a rollback leaves nothing to restart
	assert.Equal(t, agreed, s.Streams())
	again := mustAnswer(t, s, fromPeer(t, 2, pcmuSection))
	assert.Equal(t, linesOf(first, "m="), linesOf(again, "m="))
	assert.Equal(t, versionOf(first)+2, versionOf(again), "the peer may have seen the withdrawn version")
	assert.Empty(t, s.Deviations())
}

func TestWithdrawnOfferIsRepeatedUnderItsVersion(t *testing.T) {
	s := sessionOf(t, "PCMU")
	first := mustOffer(t, s)
	require.NoError(t, s.Rollback())
	assert.Equal(t, first.String(), mustOffer(t, s).String())
}

func TestClonesTakeOneForkEach(t *testing.T) {
	s := sessionOf(t, "PCMU PCMA")
	mustOffer(t, s)
	before := mustSave(t, s)
	left, right := s.Clone(), s.Clone()
	require.NoError(t, left.Accept(fromPeer(t, 1, "m=audio 0 RTP/AVP 0")))
	require.NoError(t, right.Accept(fromPeer(t, 9, "m=audio 7000 RTP/AVP 8")))
	mustOffer(t, right, negotiate.Remove(0))
	assert.Equal(t, []negotiate.Reason{negotiate.RejectedByPeer}, rejectionsOf(left.Streams()))
	assert.Equal(t, []int{8}, numbersOf(right.Streams()[0].Send))
	assert.Equal(t, before, mustSave(t, s))
}

func TestDescriptionsAreThoseOfTheLastExchange(t *testing.T) {
	s := sessionOf(t, "PCMU")
	ours, theirs := s.Descriptions()
	assert.Nil(t, ours)
	assert.Nil(t, theirs)
	offer := fromPeer(t, 1, "a=tool:phone", pcmuSection)
	answer := mustAnswer(t, s, offer)
	mustOffer(t, s)
	ours, theirs = s.Descriptions()
	assert.Equal(t, answer.Bytes(), ours.Bytes())
	assert.Equal(t, offer.Bytes(), theirs.Bytes())
}
