package negotiate_test

import (
	"net/netip"
	"testing"
	"time"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// RFC 5404 §7.2.1.
func TestAnswerersCBRBindsOnlyTheOfferer(t *testing.T) {
	s := offering(t, "G719")
	require.NoError(t, s.Accept(fromPeer(t, 1, "m=audio 5004 RTP/AVP 96", "a=rtpmap:96 G719/48000", "a=fmtp:96 CBR=64000")))
	tx, err := s.Streams()[0].NewPacketizer()
	require.NoError(t, err)
	_, err = tx.Packetize(payload.Frame{Data: make([]byte, 64000/400)})
	require.NoError(t, err)
	_, err = tx.Packetize(payload.Frame{Data: make([]byte, 32000/400)})
	require.ErrorIs(t, err, payload.ErrLimit)

	rx, err := s.Streams()[0].NewDepacketizer()
	require.NoError(t, err)
	mixed := append([]byte{0x80 | 8<<2, 1, 27 << 2, 1}, make([]byte, 80+320)...)
	frames, err := rx.Depacketize(&rtp.Packet{Header: rtp.Header{Version: 2, PayloadType: 96}, Payload: mixed})
	require.NoError(t, err)
	require.Len(t, frames, 2)
	assert.Equal(t, []int{80, 320}, []int{len(frames[0].Data), len(frames[1].Data)})
}

// RFC 5404 §7.2.1.
func TestOfferersCBRBindsTheAnswerer(t *testing.T) {
	s := sessionOf(t, "G719")
	mustAnswer(t, s, fromPeer(t, 1, "m=audio 5004 RTP/AVP 97", "b=AS:80", "a=rtpmap:97 G719/48000", "a=fmtp:97 CBR=64000"))
	assert.Equal(t, []int{64000}, s.Streams()[0].Send.Formats[0].Bitrates)
}

// RFC 5404 §7.2.1 and RFC 5993 §7.2.1 handle maxptime as RFC 3264 §6.2 does ptime.
func TestMulticastAnswerRepeatsMaxptime(t *testing.T) {
	s := sessionOf(t, "G719", policy.MaxPacketTime(100*time.Millisecond))
	answer := mustAnswer(t, s, fromPeer(t, 1, "m=audio 7000 RTP/AVP 97", groupLine, "a=rtpmap:97 G719/48000", "a=maxptime:60"))
	assert.Equal(t, []string{"a=maxptime:60"}, linesOf(answer, "a=maxptime"))
}

// RFC 5577 §5.1.
func TestEachG7221ConfigurationHasItsOwnNumber(t *testing.T) {
	offer := mustOffer(t, sessionOf(t, siren24+" G7221/16000;bitrate=32000 G7221/32000;bitrate=24000"))
	assert.Equal(t, []string{
		"m=audio 6004 RTP/AVP 96 97 98",
		"a=rtpmap:96 G7221/16000", "a=fmtp:96 bitrate=24000",
		"a=rtpmap:97 G7221/16000", "a=fmtp:97 bitrate=32000",
		"a=rtpmap:98 G7221/32000", "a=fmtp:98 bitrate=24000",
	}, linesOf(offer, "m=", "a=rtpmap", "a=fmtp"))
}

// RFC 5993 §7.2.2.
func TestJoinKeepsToTheDeclaredMaxRed(t *testing.T) {
	streams, err := negotiate.Join(policyOf(t, "GSM-HR-08;max-red=100"),
		fromPeer(t, 1, "m=audio 7000 RTP/AVP 97", groupLine, "a=rtpmap:97 GSM-HR-08/8000", "a=fmtp:97 max-red=40"))
	require.NoError(t, err)
	assert.Equal(t, "40", paramsOf(t, streams[0].Receive)["max-red"])
	tx, err := streams[0].NewPacketizer()
	require.NoError(t, err)
	require.NoError(t, tx.SetRedundancy(2))
	assert.ErrorIs(t, tx.SetRedundancy(3), payload.ErrLimit)
}

// RFC 3551 §4.5.
func TestAnotherSamplingRateTakesADynamicNumber(t *testing.T) {
	offer := mustOffer(t, sessionOf(t, "PCMU/16000 L16/48000 L16/44100"))
	assert.Equal(t, []string{
		"m=audio 6004 RTP/AVP 96 97 11", "a=rtpmap:96 PCMU/16000", "a=rtpmap:97 L16/48000", "a=rtpmap:11 L16/44100",
	}, linesOf(offer, "m=", "a=rtpmap"))
}

// RFC 3264 §6.1.
func TestAnswererSendsWithTheOffersNumbers(t *testing.T) {
	s := sessionOf(t, "PCMU G719 G722", policy.Prefer(policy.OurOrder))
	answer := mustAnswer(t, s, fromPeer(t, 1, "m=audio 5004 RTP/AVP 8 111 0", "a=rtpmap:111 G719/48000"))
	assert.Equal(t, []string{"m=audio 6004 RTP/AVP 0 111", "a=rtpmap:0 PCMU/8000", "a=rtpmap:111 G719/48000"}, linesOf(answer, "m=", "a=rtpmap"))
	assert.ElementsMatch(t, []int{111, 0}, numbersOf(s.Streams()[0].Send))
	assert.ElementsMatch(t, []int{111, 0}, numbersOf(s.Streams()[0].Receive))
}

// RFC 3264 §8.3.4.
func TestNewPacketTimeHoldsOnceReceived(t *testing.T) {
	s := sessionOf(t, "PCMU")
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection, "a=ptime:20"))
	tx, err := s.Streams()[0].NewPacketizer()
	require.NoError(t, err)
	mustAnswer(t, s, fromPeer(t, 2, pcmuSection, "a=ptime:30"))
	_, err = tx.Update(s.Streams()[0].Send)
	require.NoError(t, err)
	packets, err := tx.Packetize(payload.Frame{Data: make([]byte, 240)})
	require.NoError(t, err)
	require.Len(t, packets, 1)
	assert.Len(t, packets[0].Payload, 240)
}

// RFC 3264 §8.3.1 and §8.3.3.
func TestOldAndNewStreamsAreKnownUntilTheAnswer(t *testing.T) {
	s := sessionOf(t, "PCMU H261")
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection))
	s.Configure(negotiate.At(netip.MustParseAddrPort("192.0.2.20:8000")))
	mustOffer(t, s, negotiate.Replace(0, mediatype.Video))
	old, offered := s.Streams()[0], s.PendingStreams()[0]
	assert.Equal(t, []int{0}, numbersOf(old.Receive))
	assert.Equal(t, []int{31}, numbersOf(offered.Receive))
	assert.Equal(t, "192.0.2.20:6004", old.Local.String())
	assert.Equal(t, "192.0.2.20:8000", offered.Local.String())
}

// RFC 3264 §9.
func TestCapabilitiesMapDynamicNumbers(t *testing.T) {
	d, err := negotiate.Capabilities(policyOf(t, siren24))
	require.NoError(t, err)
	assert.Equal(t, []string{"m=audio 0 RTP/AVP 96", "a=rtpmap:96 G7221/16000", "a=fmtp:96 bitrate=24000"}, linesOf(d, "m=", "a="))
}

// RFC 3264 §5.
func TestOneDescriptionAMessage(t *testing.T) {
	_, err := negotiate.Parse([]byte(peerText(1, pcmuSection) + peerText(2, pcmuSection)))
	assert.ErrorIs(t, err, negotiate.ErrMalformed)
}

// RFC 3264 §6.
func TestAnswerHasItsOwnOrigin(t *testing.T) {
	offer := mustOffer(t, sessionOf(t, "PCMU PCMA"))
	answer := mustAnswer(t, sessionOf(t, "PCMU"), offer)
	assert.NotEqual(t, linesOf(offer, "o="), linesOf(answer, "o="))
}
