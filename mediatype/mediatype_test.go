package mediatype_test

import (
	"mime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
)

var mediaTypes = map[string]string{
	// RFC 4855 §3.
	"audio/L16; rate=48000; channels=2; emphasis=50-15; ptime=5": "a=rtpmap:97 L16/48000/2|a=fmtp:97 emphasis=50-15|a=ptime:5",

	"audio/G719; channels=2; interleaving=4":            "a=rtpmap:97 G719/48000/2|a=fmtp:97 interleaving=4",
	`audio/G719; int-delay="ABCD1234:1000,4321DCB:640"`: "a=rtpmap:97 G719/48000|a=fmtp:97 int-delay=ABCD1234:1000,4321DCB:640",
	"audio/G7221; rate=32000; bitrate=48000":            "a=rtpmap:97 G7221/32000|a=fmtp:97 bitrate=48000",
	"audio/GSM-HR-08; max-red=0; maxptime=100":          "a=rtpmap:97 GSM-HR-08/8000|a=fmtp:97 max-red=0|a=maxptime:100",
	"audio/G728; ptime=2.5":                             "a=rtpmap:97 G728/8000|a=ptime:2.5",
	`audio/red; rate=8000; encodings="0/5"`:             "a=rtpmap:97 red/8000|a=fmtp:97 0/5",
	`video/X-new; rate=1000; a="\"b\\"`:                 `a=rtpmap:97 X-new/1000|a=fmtp:97 a="b\`,
}

func TestMediaTypesMapToLinesAndBack(t *testing.T) {
	for text, want := range mediaTypes {
		m, err := builtin.ParseMediaType(text)
		require.NoError(t, err)
		assert.Equal(t, want, strings.Join(m.Lines(97), "|"))
		back, err := builtin.ParseLines(m.Kind(), 97, strings.Split("a=rtpmap:9 X/1|a=fmtp:9 y=1|"+want, "|"))
		require.NoError(t, err)
		assert.Equal(t, text, back.String())
		_, _, err = mime.ParseMediaType(back.String())
		assert.NoError(t, err, text)
	}
}

func TestMediaTypeDefaults(t *testing.T) {
	for text, want := range map[string]string{
		"AUDIO/g7221;bitrate=24000": "audio/G7221; rate=16000; bitrate=24000", // RFC 5577 §4.1.1
		"audio/CN":                  "audio/CN; rate=8000",                    // RFC 3389 §6.1
		`audio/G719; Channels="1"`:  "audio/G719",
	} {
		m, err := builtin.ParseMediaType(text)
		require.NoError(t, err)
		assert.Equal(t, want, m.String())
	}
}

func TestMediaTypeErrors(t *testing.T) {
	for text, want := range map[string]string{
		"G719":                   "want TYPE/SUBTYPE",
		"audio/G719; channels=7": "want 1 to 6",
		"audio/G719; rate=8000":  "want 48000",
		"audio/L16":              "needs its clock",
		"audio/G719; ptime=0":    "a positive number of milliseconds",
		"audio/G719; ptime=1h2":  "a positive number of milliseconds",
		`audio/G719; x="a;b"`:    "must end before the next semicolon",
	} {
		_, err := builtin.ParseMediaType(text)
		assert.ErrorContains(t, err, want, text)
	}
}

func TestParseLinesKnowsStaticNumbers(t *testing.T) {
	m, err := builtin.ParseLines(mediatype.Audio, 10, nil)
	require.NoError(t, err)
	assert.Equal(t, "audio/L16; rate=44100; channels=2", m.String())
	m, err = builtin.ParseLines(mediatype.Audio, 10, []string{"a=rtpmap:10 PCMA/8000\r\n"})
	require.NoError(t, err)
	assert.Equal(t, "PCMA", m.Name)
	_, err = builtin.ParseLines(mediatype.Audio, 96, nil)
	assert.EqualError(t, err, "payload type 96 has no a=rtpmap")
}

func FuzzMediaType(f *testing.F) {
	for text, lines := range mediaTypes {
		f.Add(text)
		f.Add(lines)
	}
	f.Fuzz(func(t *testing.T, text string) {
		m, err := builtin.ParseMediaType(text)
		if err != nil {
			if m, err = builtin.ParseLines(mediatype.Audio, 97, strings.Split(text, "|")); err != nil {
				return
			}
		}
		again, err := builtin.ParseMediaType(m.String())
		require.NoError(t, err)
		require.Equal(t, m.String(), again.String())
		again, err = builtin.ParseLines(m.Kind(), 97, m.Lines(97))
		require.NoError(t, err)
		require.Equal(t, m.String(), again.String())
	})
}
