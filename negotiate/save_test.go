package negotiate_test

import (
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
)

func TestRestoredSessionGoesOnAlike(t *testing.T) {
	pol := policyOf(t, "G719/48000;interleaving=8 PCMU H261")
	s := negotiate.NewSession(pol, negotiate.At(here))
	mustAnswer(t, s, fromPeer(t, 1, "m=audio 5004 RTP/AVP 96 0", "i=caf\xe9", "a=rtpmap:96 X-OWN/8000"))
	mustAnswer(t, s, fromPeer(t, 1, "m=audio 5004 RTP/AVP 0 8", "i=caf\xe9"))
	mustOffer(t, s, negotiate.Add(mediatype.Video))

	restored, err := negotiate.Restore(pol, []byte(mustSave(t, s)))
	require.NoError(t, err)
	assert.Equal(t, mustSave(t, s), mustSave(t, restored))
	assert.Equal(t, s.Pending().Bytes(), restored.Pending().Bytes())
	assert.Equal(t, s.PendingStreams(), restored.PendingStreams())
	assert.Equal(t, s.Streams(), restored.Streams())
	assert.Equal(t, s.Deviations(), restored.Deviations())

	var next []string
	for _, each := range []*negotiate.Session{s, restored} {
		require.NoError(t, each.Accept(fromPeer(t, 2, pcmuSection, h261Section)))
		each.Configure(negotiate.Random(sameByte(1)))
		next = append(next, mustOffer(t, each, negotiate.Add(mediatype.Audio)).String())
	}
	assert.Equal(t, next[0], next[1])
	assert.Contains(t, next[1], "m=audio 6004 RTP/AVP 97 ", "96 is still taken")
}

func TestWhateverWasAnsweredCanBeRestored(t *testing.T) {
	for _, lines := range [][]string{
		{"m=message 2855 TCP/MSRP *"},
		{"m=application 5008 udp text/plain"},
		{"m=video 0 RTP/AVP"},
		{"m=audio 7000 RTP/AVP 0", groupLine},
		{"m=audio 5008 RTP/AVP 0 97 98 99", "a=rtpmap:97 G719/44100/9", "a=fmtp:97 =;;a==", "a=rtpmap:98 odd", "a=rtpmap:99 X/1", "a=fmtp:99 x=\xff"},
	} {
		s := sessionOf(t, "PCMU")
		for range 2 { // the second exchange has the first in its history
			mustAnswer(t, s, fromPeer(t, 1, append([]string{pcmuSection}, lines...)...))
			restored, err := negotiate.Restore(policyOf(t, "PCMU"), []byte(mustSave(t, s)))
			if assert.NoError(t, err, lines[0]) {
				assert.Equal(t, s.Streams(), restored.Streams())
			}
		}
	}
}

func TestRestoreANewSession(t *testing.T) {
	restored, err := negotiate.Restore(policyOf(t, "PCMA"), []byte(mustSave(t, sessionOf(t, "PCMU"))), negotiate.At(here6))
	require.NoError(t, err)
	assert.Equal(t, []string{"c=IN IP6 2001:db8::20", "m=audio 6004 RTP/AVP 8"}, linesOf(mustOffer(t, restored), "c=", "m="))
}

func TestRestoreRefusesADamagedFile(t *testing.T) {
	s := sessionOf(t, "PCMU")
	mustAnswer(t, s, fromPeer(t, 1, pcmuSection))
	mustOffer(t, s)
	saved := mustSave(t, s)
	for name, c := range map[string]struct{ pattern, with, cause string }{
		"empty":            {`.*`, ``, "not a saved session"},
		"other JSON":       {`.*`, `{"a":1}`, "not a saved session"},
		"cut short":        {`.{20}$`, ``, "not a saved session"},
		"from the future":  {`^\{"version":\d+`, `{"version":999`, "version 999"},
		"wrong type":       {`"we_offered":true`, `"we_offered":3`, "damaged"},
		"no origin":        {`"origin"`, `"x"`, "origin"},
		"no streams":       {`"streams"`, `"x"`, "streams"},
		"no offer":         {`"offer"`, `"x"`, "description"},
		"line in a token":  {`"media":"audio"`, `"media":"audio\r\na=x"`, "m= line"},
		"number too large": {`"payload_type":0`, `"payload_type":200`, "payload type 200"},
		"not a group":      {`"stub"`, `"joined":true,"stub"`, "stream 0"},
		// Without it, a changed description would go out under the old version.
		"no last text": {`"last_sent"`, `"x"`, "damaged"},
	} {
		t.Run(name, func(t *testing.T) {
			damaged := regexp.MustCompile(c.pattern).ReplaceAllLiteralString(saved, c.with)
			require.NotEqual(t, saved, damaged)
			_, err := negotiate.Restore(policyOf(t, "PCMU"), []byte(damaged))
			assert.ErrorContains(t, err, c.cause)
		})
	}
}
