package negotiate_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

func browserSession(t *testing.T, codecs ...string) *negotiate.Session {
	t.Helper()
	preset, err := policy.Preset("webrtc")
	require.NoError(t, err)
	pol, err := preset.With(policy.Codecs(codecs...))
	require.NoError(t, err)
	return negotiate.NewSession(pol, fuzzCertificate)
}

// RFC 9429 §5.2.2.
func TestReofferKeepsTheOrderOfTheLastAnswer(t *testing.T) {
	us, browser := browserSession(t, "VP8", "VP9"), browserSession(t, "VP9")
	mustAnswer(t, us, mustOffer(t, browser))
	assert.Equal(t, []string{"a=rtpmap:96 VP9/90000", "a=rtpmap:97 VP8/90000"}, rtpmapsOf(mustOffer(t, us)))
}

// pion/webrtc refuses a dynamic payload type without a=rtpmap, even under port 0.
func TestSectionWithPortZeroKeepsItsRTPMap(t *testing.T) {
	us, browser := browserSession(t, "PCMU"), browserSession(t, "PCMU", "VP8")
	answer := mustAnswer(t, us, mustOffer(t, browser))
	want := []string{"a=rtpmap:0 PCMU/8000", "a=rtpmap:96 VP8/90000"}
	assert.Equal(t, want, rtpmapsOf(answer))
	assert.Equal(t, want, rtpmapsOf(mustOffer(t, us)))
}

// RFC 9143 §9.1.1. Firefox offers this when it adds video beside audio that we numbered.
func TestAnswerDropsANumberThatTheGroupUsesOtherwise(t *testing.T) {
	us, browser := browserSession(t, "opus", "telephone-event", "VP8", "rtx"), browserSession(t, "opus", "telephone-event", "VP8", "rtx")
	clashing := strings.NewReplacer(" 98 99\r", " 98 97\r", "rtpmap:99", "rtpmap:97", "fmtp:99", "fmtp:97").Replace(string(mustOffer(t, browser).Bytes()))
	answer := mustAnswer(t, us, parsed(t, clashing))
	assert.Equal(t, []string{"a=rtpmap:96 opus/48000/2", "a=rtpmap:97 telephone-event/48000", "a=rtpmap:98 VP8/90000"}, rtpmapsOf(answer))
	assert.Equal(t, negotiate.NoPayloadType, us.Streams()[1].Dropped[0].Reason)
}

func rtpmapsOf(d *negotiate.Description) (lines []string) {
	for _, m := range d.Pion().MediaDescriptions {
		for _, a := range m.Attributes {
			if a.Key == "rtpmap" {
				lines = append(lines, "a=rtpmap:"+a.Value)
			}
		}
	}
	return lines
}
