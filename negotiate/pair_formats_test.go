package negotiate_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
)

// faultsOfAnswer returns the deviations of one audio section as the answer to
// another. Each is its formats, and then further lines with | between them.
func faultsOfAnswer(t *testing.T, offer, answer string) []negotiate.Deviation {
	t.Helper()
	const media = "m=audio 5004 RTP/AVP "
	agreement, err := negotiate.Explain(webPeer(t, 1, media+offer), webPeer(t, 2, media+answer), nil)
	require.NoError(t, err)
	return agreement.AnswerDeviations
}

// RFC 3264 §6.1, and §10.1 for a stream of events.
func TestAnswerHasToShareACodec(t *testing.T) {
	const events, badEvents = "|a=rtpmap:101 telephone-event/8000", "|a=rtpmap:101 telephone-event/8000|a=fmtp:101 x"
	for name, c := range map[string]struct {
		offer, answer string
		reported      bool
	}{
		"another codec and events":  {"0 101" + events, "8 101" + events, true},
		"events alone":              {"0 101" + events, "101" + events, true},
		"events without a=rtpmap":   {"0 101" + events, "8 101", true},
		"comfort noise alone":       {"0 13", "13", true},
		"invalid events answered":   {"0 101" + events, "8 101" + badEvents, true},
		"invalid events offered":    {"0 101" + badEvents, "8 101" + events, true},
		"a codec and events":        {"0 101" + events, "0 101" + events, false},
		"a stream of events":        {"101" + events, "101" + events, false},
		"a stream of invalid ones":  {"101" + events, "101" + badEvents, false},
		"an offer with no codec":    {"13", "13", false},
		"events answered with PCMU": {"101" + events, "0", true},
		"an invalid codec":          {"97 13|a=rtpmap:97 G719/48000", "97 13|a=rtpmap:97 G719/48000|a=fmtp:97 CBR=1", false},
	} {
		if rules := rulesOf(faultsOfAnswer(t, c.offer, c.answer)); c.reported {
			assert.Contains(t, rules, "answer-no-common-format", name)
		} else {
			assert.NotContains(t, rules, "answer-no-common-format", name)
		}
	}
}

func TestRenumberedAndReconfiguredCitesTheType(t *testing.T) {
	for cite, c := range map[string][2]string{
		"RFC 5404 §7.2.1": {"97|a=rtpmap:97 G719/48000|a=fmtp:97 interleaving=4", "98|a=rtpmap:98 G719/48000"},
		"RFC 5577 §5.1":   {"97|a=rtpmap:97 G7221/16000|a=fmtp:97 bitrate=24000", "98|a=rtpmap:98 G7221/16000|a=fmtp:98 bitrate=32000"},
		"RFC 3264 §6.1":   {"97|a=rtpmap:97 G719/48000", "98|a=rtpmap:98 G7221/16000|a=fmtp:98 bitrate=32000"},
	} {
		found := faultsOfAnswer(t, c[0], c[1])
		require.Equal(t, []string{"answer-no-common-format"}, rulesOf(found), cite)
		assert.Equal(t, cite, found[0].Cite)
	}
}

func TestMalformedRTPMapCitesTheType(t *testing.T) {
	for encoding, cite := range map[string]string{"G719/48000/0": "RFC 5404", "G7221/x": "RFC 5577", "X-acme/8000/0": "RFC 8866"} {
		s := sessionOf(t, "PCMU G719")
		mustAnswer(t, s, fromPeer(t, 1, "m=audio 5004 RTP/AVP 0 97", "a=rtpmap:97 "+encoding))
		dropped := s.Streams()[0].Dropped
		require.Len(t, dropped, 1, encoding)
		assert.Equal(t, negotiate.InvalidFormat, dropped[0].Reason, encoding)
		assert.Contains(t, dropped[0].Cite, cite, encoding)
	}
}

// RFC 5404 §7.2.1: a payload type whose CBR the answerer cannot send is refused.
func TestAnswerKeepsARateThatItCannotSend(t *testing.T) {
	const (
		g719 = "|a=rtpmap:97 G719/48000"
		cbr  = g719 + "|a=fmtp:97 CBR=64000"
		amr  = "|a=rtpmap:97 AMR/8000|a=fmtp:97 mode-set=7"
	)
	stereo := strings.NewReplacer("48000", "48000/2").Replace
	for name, c := range map[string]struct {
		offer, answer string
		reported      bool
	}{
		"above b=TIAS":        {"97|b=TIAS:40000" + cbr, "97" + g719, true},
		"beside a codec":      {"0 97|b=TIAS:40000" + cbr, "0 97" + g719, true},
		"no room for headers": {"97|b=AS:79" + cbr, "97" + g719, true},
		"two channels":        {stereo("97|b=TIAS:64000" + cbr), stereo("97" + g719), true},
		"within b=TIAS":       {"97|b=TIAS:64000" + cbr, "97" + g719, false},
		"within b=AS":         {"97|b=AS:80" + cbr, "97" + g719, false},
		"refused":             {"0 97|b=TIAS:40000" + cbr, "0", false},
		"only received":       {"97|b=TIAS:40000" + cbr, "97" + g719 + "|a=recvonly", false},
		"no CBR":              {"97|b=TIAS:8000" + g719, "97" + g719, false},
		"another obstacle":    {"97" + cbr + "|a=maxptime:10", "97" + g719, false},
		"PCMU":                {"0|b=AS:64", "0", false},
		"one mode of AMR":     {"97|b=AS:13" + amr, "97" + amr, false},
	} {
		found := faultsOfAnswer(t, c.offer, c.answer)
		if !c.reported {
			assert.Empty(t, found, name)
		} else if assert.Equal(t, []string{"g719-cbr-above-bandwidth"}, rulesOf(found), name) {
			assert.Equal(t, "RFC 5404 §7.2.1", found[0].Cite, name)
			assert.Equal(t, [2]int{6, 6}, [2]int{found[0].Line, found[0].Related}, name)
		}
	}
}
