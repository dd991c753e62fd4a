package negotiate_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// RFC 5404 §7.2.2.
func TestJoinTakesFormatsAsDeclared(t *testing.T) {
	streams, err := negotiate.Join(policyOf(t, "G719/48000;interleaving=8"), fromPeer(t, 1, "m=audio 7000 RTP/AVP 97 98 0", groupLine,
		"a=rtpmap:97 G719/48000", "a=fmtp:97 interleaving=4;CBR=64000", "a=rtpmap:98 G719/48000", "a=fmtp:98 interleaving=9",
		h261Section, "m=application 5008 udp wb"))
	require.NoError(t, err)
	assert.Equal(t, []negotiate.Reason{"", negotiate.NoCommonFormat, negotiate.UnsupportedProtocol}, rejectionsOf(streams))
	audio := streams[0]
	assert.Equal(t, map[int]negotiate.Reason{98: negotiate.Incompatible, 0: negotiate.NotInPolicy}, dropsOf(audio))
	assert.Equal(t, "4", paramsOf(t, audio.Receive)["interleaving"])
	assert.Equal(t, []int{64000}, audio.Send.Formats[0].Bitrates)
	assert.Equal(t, "233.252.0.1:7000", audio.Local.String())
}

func TestJoinAnRTSPDescription(t *testing.T) {
	streams, err := negotiate.Join(policyOf(t, "PCMU"), fromPeer(t, 1, "m=audio 0 RTP/AVP 0", "c=IN IP4 0.0.0.0", "a=recvonly", "a=control:trackID=1"))
	require.NoError(t, err)
	assert.Equal(t, policy.RecvOnly, streams[0].Direction)
	assert.Equal(t, []int{0}, numbersOf(streams[0].Receive))
	assert.Empty(t, streams[0].Send.Formats)
	require.Len(t, streams[0].PeerAttributes, 1)
	assert.Equal(t, "trackID=1", streams[0].PeerAttributes[0].Value)
}

func TestListenerJoinsAtARateThatItCannotEncode(t *testing.T) {
	listener := policyOf(t, "G719", policy.Want(policy.RecvOnly), policy.SendBitrates("G719", 32000))
	streams, err := negotiate.Join(listener, fromPeer(t, 1, "m=audio 7000 RTP/AVP 97", groupLine, "a=rtpmap:97 G719/48000", "a=fmtp:97 CBR=64000"))
	require.NoError(t, err)
	assert.Equal(t, []int{97}, numbersOf(streams[0].Receive))
	assert.Empty(t, streams[0].Dropped)
}

func TestJoinRefusals(t *testing.T) {
	_, err := negotiate.Join(policyOf(t, "PCMA"), fromPeer(t, 1, pcmuSection))
	assert.ErrorIs(t, err, negotiate.ErrNotAcceptable)
	_, err = negotiate.Join(policyOf(t, "PCMA"), nil)
	assert.ErrorIs(t, err, negotiate.ErrMalformed)
	_, err = negotiate.Join(nil, fromPeer(t, 1, pcmuSection))
	assert.ErrorIs(t, err, negotiate.ErrHost)
}

// RFC 5404 §7.2.1: the receiver's buffer caps int-delay, and CBR binds the other side.
func TestExplainGivesEachDirectionItsValues(t *testing.T) {
	agreed, err := negotiate.Explain(
		fromPeer(t, 1, "m=audio 5004 RTP/AVP 97", "a=rtpmap:97 G719/48000", "a=fmtp:97 interleaving=9;int-delay=A1:180;CBR=48000"),
		fromPeer(t, 1, "m=audio 6004 RTP/AVP 111", "a=rtpmap:111 G719/48000", "a=fmtp:111 interleaving=4;int-delay=B2:140"), nil)
	require.NoError(t, err)
	forth, back := agreed.Offerer[0].Send, agreed.Answerer[0].Send
	assert.Equal(t, []int{111}, numbersOf(forth))
	assert.Equal(t, []int{97}, numbersOf(back))
	assert.Equal(t, map[string]string{"interleaving": "4", "int-delay": "A1:80"}, paramsOf(t, forth))
	assert.Equal(t, map[string]string{"interleaving": "9", "int-delay": "B2:140", "cbr": "48000"}, paramsOf(t, back))
	assert.Equal(t, forth.Formats, agreed.Answerer[0].Receive.Formats)
	assert.Equal(t, []string{"answer-origin", "answer-renumbered"}, rulesOf(agreed.AnswerDeviations), "RFC 3264 §6: both have the same o= line")
}

func TestExplainADeclaration(t *testing.T) {
	agreed, err := negotiate.Explain(fromPeer(t, 1, pcmuSection, groupLine, "a=recvonly"), nil, nil)
	require.NoError(t, err)
	assert.Equal(t, policy.SendOnly, agreed.Offerer[0].Direction)
	assert.Equal(t, policy.RecvOnly, agreed.Answerer[0].Direction)
	_, err = negotiate.Explain(nil, nil, nil)
	assert.ErrorIs(t, err, negotiate.ErrMalformed)
}
