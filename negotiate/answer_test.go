package negotiate_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// RFC 3264 §6.1. The columns are what we want: sendrecv, sendonly, recvonly, inactive.
func TestAnswerDirection(t *testing.T) {
	table := map[string][4]string{
		"sendrecv": {"sendrecv", "sendonly", "recvonly", "inactive"},
		"sendonly": {"recvonly", "inactive", "recvonly", "inactive"},
		"recvonly": {"sendonly", "sendonly", "inactive", "inactive"},
		"inactive": {"inactive", "inactive", "inactive", "inactive"},
	}
	for offered, row := range table {
		for level, lines := range map[string][]string{
			"media":    {pcmuSection, "a=" + offered},
			"session":  {"a=" + offered, pcmuSection},
			"override": {"a=inactive", pcmuSection, "a=" + offered},
		} {
			for column, wish := range []policy.Direction{policy.SendRecv, policy.SendOnly, policy.RecvOnly, policy.Inactive} {
				t.Run(fmt.Sprint(offered, "/", level, "/", wish), func(t *testing.T) {
					s, want := sessionOf(t, "PCMU", policy.Want(wish)), row[column]
					assert.Equal(t, []string{"a=" + want}, directionsOf(mustAnswer(t, s, fromPeer(t, 1, lines...))))
					stream := s.Streams()[0]
					assert.Equal(t, want, stream.Direction.String())
					assert.Equal(t, strings.Contains(want, "send"), len(stream.Send.Formats) == 1)
					assert.Equal(t, strings.Contains(want, "recv"), len(stream.Receive.Formats) == 1)
					assert.Equal(t, here, stream.Local.AddrPort(), "RTCP needs a port in every direction")
				})
			}
		}
	}
}

func TestAnswerRejectsInPlace(t *testing.T) {
	s := sessionOf(t, "PCMU H261")
	answer := mustAnswer(t, s, fromPeer(t, 1, "m=video 0 RTP/AVP 255", "m=audio 5002 RTP/AVP 8 18", pcmuSection,
		"m=application 5008 udp wb", "m=text 5010 RTP/AVP 98", "a=rtpmap:98 t140/1000", h261Section))
	assert.Equal(t, []string{
		"m=video 0 RTP/AVP 255", "m=audio 0 RTP/AVP 8", "m=audio 6004 RTP/AVP 0",
		"m=application 0 udp wb", "m=text 0 RTP/AVP 98", "m=video 6006 RTP/AVP 31",
	}, linesOf(answer, "m="))
	assert.Equal(t, []negotiate.Reason{
		negotiate.Disabled, negotiate.NoCommonFormat, "", negotiate.UnsupportedProtocol, negotiate.NoCommonFormat, "",
	}, rejectionsOf(s.Streams()))
}

// RFC 3264 §6: no media flows on a rejected stream.
func TestRejectedStreamHasNoPacketizer(t *testing.T) {
	s := sessionOf(t, "PCMU")
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection, h261Section))
	_, err := s.Streams()[1].NewPacketizer()
	assert.ErrorContains(t, err, "rejected")
	_, err = s.Streams()[1].NewDepacketizer()
	assert.ErrorContains(t, err, "rejected")
}

func TestAnswerWithNothingInCommon(t *testing.T) {
	refusal := answerRefused(t, sessionOf(t, "PCMU"), negotiate.ErrNotAcceptable, fromPeer(t, 1, "m=video 0 RTP/AVP 31", "m=audio 5004 RTP/AVP 8"))
	assert.Equal(t, 7, refusal.Line)
	assert.Equal(t, "RFC 3264 §6.1", refusal.Cite)
	assert.Equal(t, map[int]negotiate.Reason{8: negotiate.NotInPolicy}, dropsOf(refusal.Streams[1]))
}

func TestAnswerToNoSectionsHasNone(t *testing.T) {
	assert.Empty(t, linesOf(mustAnswer(t, sessionOf(t, "PCMU"), fromPeer(t, 1)), "m="))
}

func TestAnswerCopiesTheTimes(t *testing.T) {
	for _, times := range [][]string{
		{"t=3900000000 3900003600"},
		{"t=3724394400 3754123200", "r=7d 1h 0 25h", "z=3730928400 -1h 3749680800 0"},
		{"t=3724394400 3724398000", "r=604800 3600 0", "t=3724484400 3724488000"},
	} {
		s := sessionOf(t, "PCMU")
		offer := parsed(t, strings.Replace(peerText(1, pcmuSection), "t=0 0\r\n", crlf(times...), 1))
		assert.Equal(t, times, linesOf(mustAnswer(t, s, offer), "t=", "r=", "z="))
		assert.Equal(t, times, linesOf(mustOffer(t, s), "t=", "r=", "z="))
	}
}

func TestAnswerOrder(t *testing.T) {
	for order, want := range map[policy.Order]string{policy.OfferOrder: "8 0", policy.OurOrder: "0 8"} {
		answer := mustAnswer(t, sessionOf(t, "PCMU PCMA", policy.Prefer(order)), fromPeer(t, 1, "m=audio 5004 RTP/AVP 8 18 0"))
		assert.Equal(t, []string{"m=audio 6004 RTP/AVP " + want}, linesOf(answer, "m="))
	}
}

func TestPacketTimeIsTheReceivers(t *testing.T) {
	s := sessionOf(t, "PCMU", policy.PacketTime(40*time.Millisecond), policy.MaxPacketTime(60*time.Millisecond))
	answer := mustAnswer(t, s, fromPeer(t, 1, pcmuSection, "a=ptime:30", "a=maxptime:90"))
	assert.Equal(t, []string{"a=ptime:40", "a=maxptime:60"}, linesOf(answer, "a=ptime", "a=maxptime"))
	stream := s.Streams()[0]
	assert.Equal(t, 30*time.Millisecond, stream.Send.Formats[0].PacketTime)
	assert.Equal(t, 90*time.Millisecond, stream.Send.Formats[0].MaxPacketTime)
	assert.Equal(t, 40*time.Millisecond, stream.Receive.Formats[0].PacketTime)
}

func TestBandwidthIsTheReceivers(t *testing.T) {
	// 40 octets of header every 20 ms are 16 kbit/s.
	for _, limit := range []string{"b=AS:56", "b=TIAS:40000"} {
		s := sessionOf(t, "G719", policy.Bandwidth(mediatype.Audio, 96))
		answer := mustAnswer(t, s, fromPeer(t, 1, "m=audio 5004 RTP/AVP 97", limit, "a=rtpmap:97 G719/48000"))
		assert.Equal(t, []string{"b=AS:96"}, linesOf(answer, "b="))
		assert.Equal(t, []int{32000, 36000, 40000}, s.Streams()[0].Send.Formats[0].Bitrates, limit)
		assert.Equal(t, 80000, s.Streams()[0].Receive.Formats[0].MaxBitrate)
	}
}

// RFC 3264 §5.1 and §8.4, RFC 6157 §4.1.
func TestNothingIsSentToAPeerThatAsksForNothing(t *testing.T) {
	for _, line := range []string{"b=AS:0", "b=TIAS:0", "c=IN IP4 0.0.0.0", "c=IN IP6 ::", "c=IN IP6 hold.INVALID"} {
		s := negotiate.NewSession(policyOf(t, "PCMU"), negotiate.At(here, here6))
		mustAnswer(t, s, fromPeer(t, 1, pcmuSection, line))
		assert.Equal(t, policy.RecvOnly, s.Streams()[0].Direction, line)
		assert.Empty(t, s.Streams()[0].Send.Formats, line)
	}
}

func TestAnswerDropsAFormatAndSaysWhy(t *testing.T) {
	const g719, g7221 = "a=rtpmap:97 G719/48000", "a=rtpmap:97 G7221/16000"
	for name, c := range map[string]struct {
		codec string
		lines []string
		want  negotiate.Reason
		cite  string
	}{
		"not listed":         {"PCMA", []string{g719}, negotiate.NotInPolicy, ""},
		"other bitrate":      {siren24, []string{g7221, "a=fmtp:97 bitrate=32000"}, negotiate.OtherConfiguration, "RFC 5577"},
		"no bitrate":         {siren24, []string{g7221}, negotiate.InvalidFormat, "RFC 5577"},
		"no rtpmap":          {"G719", nil, negotiate.InvalidFormat, "RFC 8866"},
		"interleaved":        {"G719", []string{g719, "a=fmtp:97 interleaving=4"}, negotiate.OtherConfiguration, "RFC 5404"},
		"stereo":             {"G719", []string{g719 + "/2"}, negotiate.OtherConfiguration, "RFC 5404"},
		"CBR off the table":  {"G719", []string{g719, "a=fmtp:97 CBR=51000"}, negotiate.InvalidFormat, "RFC 5404"},
		"CBR over b=":        {"G719", []string{"b=AS:80", g719, "a=fmtp:97 CBR=128000"}, negotiate.CannotSend, "RFC"},
		"frame over the max": {"G719", []string{g719, "a=maxptime:10"}, negotiate.CannotSend, "RFC"},
		"noise, no codec":    {"CN", []string{"a=rtpmap:97 CN/16000"}, negotiate.NoPrimary, ""},
	} {
		t.Run(name, func(t *testing.T) {
			s := sessionOf(t, "PCMU "+c.codec)
			answer := mustAnswer(t, s, fromPeer(t, 1, append([]string{"m=audio 5004 RTP/AVP 97 0"}, c.lines...)...))
			assert.Equal(t, []string{"m=audio 6004 RTP/AVP 0"}, linesOf(answer, "m="))
			require.Equal(t, map[int]negotiate.Reason{97: c.want}, dropsOf(s.Streams()[0]))
			assert.Contains(t, s.Streams()[0].Dropped[0].Cite, c.cite)
		})
	}
}

func TestAnswerParameters(t *testing.T) {
	const buffered = "G719/48000;interleaving=8"
	for name, c := range map[string]struct{ codecs, encoding, params, direction, want string }{
		"the bitrate repeats":      {"G7221/16000;bitrate=32000 " + siren24, "G7221/16000", "bitrate=24000", "sendrecv", "bitrate=24000"},
		"our own buffer and delay": {buffered, "G719/48000", "interleaving=5;int-delay=FEED:60", "sendrecv", `interleaving=8;int-delay=1010101:\d+;max-red=0`},
		"a receiver has no delay":  {buffered, "G719/48000", "interleaving=5;int-delay=FEED:60", "sendonly", `interleaving=8(;max-red=0)?`},
		"a sender has one":         {buffered, "G719/48000", "interleaving=5", "recvonly", `interleaving=8;int-delay=1010101:\d+;max-red=0`},
		"basic stays basic":        {buffered + " G719", "G719/48000/1", "max-red=20", "sendrecv", "max-red=20"},
		"CBR is not echoed":        {"G719", "G719/48000", "CBR=56000", "sendrecv", "max-red=0"},
		"our CBR is stated":        {"G719/48000;CBR=40000", "G719/48000", "max-red=0", "sendrecv", "max-red=0;CBR=40000"},
		"the unknown is removed":   {"G719", "G719/48000", "bitrate=64000;max-red=60", "sendrecv", "max-red=60"},
		"names ignore case":        {"GSM-HR-08", "gsm-hr-08/8000", "MAX-RED=20; y=2", "sendrecv", "max-red=20"},
	} {
		t.Run(name, func(t *testing.T) {
			s := sessionOf(t, c.codecs)
			s.Configure(negotiate.Random(sameByte(1)))
			answer := mustAnswer(t, s, fromPeer(t, 1, "m=audio 5004 RTP/AVP 101", "a=rtpmap:101 "+c.encoding, "a=fmtp:101 "+c.params, "a="+c.direction))
			assert.Regexp(t, "^a=fmtp:101 "+c.want+"$", strings.Join(linesOf(answer, "a=fmtp"), "\n"))
			assert.EqualValues(t, 0x01010101, s.Streams()[0].Send.SSRC)
		})
	}
}

func TestAnswerStaticNumbers(t *testing.T) {
	answer := mustAnswer(t, sessionOf(t, "G722 GSM PCMU"), fromPeer(t, 1, "m=audio 5004 RTP/AVP 9 3 100", "a=rtpmap:3 X-OWN/8000", "a=rtpmap:100 pcmu/8000"))
	assert.Equal(t, []string{"m=audio 6004 RTP/AVP 9 100", "a=rtpmap:9 G722/8000", "a=rtpmap:100 PCMU/8000"}, linesOf(answer, "m=", "a=rtpmap"))
}

func TestAnswerSpellsKeywordsAsOffered(t *testing.T) {
	s := sessionOf(t, "PCMU")
	assert.Equal(t, []string{"m=AUDIO 6004 rtp/avp 0"}, linesOf(mustAnswer(t, s, fromPeer(t, 1, "m=AUDIO 5004 rtp/avp 0")), "m="))
	assert.Equal(t, mediatype.Audio, s.Streams()[0].Media)
}

func TestStrictAnswerRefusesABrokenMust(t *testing.T) {
	offer := parsed(t, crlf("v=0", "o=- 7 7 IN IP4 192.0.2.10", "s=-", "t=0 0", "c=IN IP4 192.0.2.10", "b=AS:80", pcmuSection))
	tolerant := sessionOf(t, "PCMU")
	mustAnswer(t, tolerant, offer)
	assert.Contains(t, rulesOf(tolerant.Deviations()), "sdp-line-order")
	assert.Equal(t, 5, answerRefused(t, sessionOf(t, "PCMU", policy.Strict(true)), negotiate.ErrNotAcceptable, offer).Line)
}
