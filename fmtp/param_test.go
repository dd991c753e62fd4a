package fmtp_test

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/fmtp"
)

var yesNo = fmtp.OneOf("annexb", "yes", "no")

func TestGrammars(t *testing.T) {
	for _, c := range []struct {
		grammar fmtp.Grammar
		legal   map[string]string // as written, and canonical
		illegal []string
	}{
		{fmtp.Interleaving, map[string]string{"1": "1", "008": "8", "2147483647": "2147483647"},
			[]string{"", "0", "-1", "+1", "1.0", "0x8", "1 2", "٤", "2147483648", "18446744073709551617"}},
		{fmtp.MaxRed, map[string]string{"0": "0", "00": "0", "65535": "65535"}, []string{"", "65536", "-0", "20ms"}},
		{fmtp.G719CBR, map[string]string{"32000": "32000", "0128000": "128000"}, []string{"64", "50000", "92000"}},
		{fmtp.G7221Bitrate, map[string]string{"24000": "24000", "16400": "16400", "400": "400", "64000": "64000"}, []string{"0", "24100", "24000,32000"}},
		{fmtp.Int("channels", 1, 6), map[string]string{"1": "1", "6": "6"}, []string{"0", "7"}},
		{yesNo, map[string]string{"yes": "yes", "NO": "no"}, []string{"", "y", "yes,no"}},
		{fmtp.REDEncodings, map[string]string{"0/5": "0/5", "111 / 111": "111/111", "127": "127", "08": "8"}, []string{"128", "0/", "/0", "0,5", "x"}},
		{fmtp.G719IntDelay, map[string]string{
			"ABCD1234:1000,4321DCB:640": "ABCD1234:1000,4321DCB:640", // RFC 5404 §7.1
			"0:0":                       "0:0",
			"ffffffff:65535":            "FFFFFFFF:65535",
			"0000000a:00020":            "A:20",
		}, []string{
			"", "100", "A:", ":1", "A:1,", ",A:1", "A:1:2", "G:1", "0xA:1", "+A:1", "A_B:1", "A:+1", "A:F",
			"A:65536", "A:000001", "00000000A:1", "100000000:1", "A:1, B:2", "A :1", "A: 1",
		}},
	} {
		t.Run(c.grammar.Name(), func(t *testing.T) {
			prefix := strings.ToUpper(c.grammar.Key())
			if prefix != "" {
				prefix += "="
			}
			for text, want := range c.legal {
				got, err := c.grammar.Text(list(t, "x=1; "+prefix+text))
				require.NoError(t, err)
				assert.Equal(t, want, got)
			}
			for _, text := range c.illegal {
				_, err := c.grammar.Text(list(t, prefix+text))
				assert.Equal(t, &fmtp.Error{Name: c.grammar.Name(), Value: text, Allowed: c.grammar.Allowed()}, err)
			}
			absent, err := c.grammar.Text(list(t, "x=1"))
			require.NoError(t, err)
			assert.Empty(t, absent)
		})
	}
}

// RFC 5404 §5.2.1 gives the frame sizes by the field L; a frame lasts 20 ms.
func TestCBRHasTheRatesOfTheFrameSizes(t *testing.T) {
	var want, got []int
	for l := 8; l <= 22; l++ {
		want = append(want, (80+10*(l-8))*400)
	}
	for l := 23; l <= 27; l++ {
		want = append(want, (240+20*(l-23))*400)
	}
	for rate := 0; rate <= 200000; rate += 100 {
		if _, err := fmtp.G719CBR.Parse(strconv.Itoa(rate)); err == nil {
			got = append(got, rate)
		}
	}
	assert.Equal(t, want, got)
}

func TestIntDelayIsReadInBothSpellings(t *testing.T) {
	want := []fmtp.G719SourceDelay{{SSRC: 0xABCD1234, Milliseconds: 1000}, {SSRC: 0x4321DCB, Milliseconds: 640}}
	for _, name := range []string{"int-delay=", "int-delay:", "Int-Delay:"} {
		l := list(t, name+"ABCD1234:1000,4321DCB:640")
		got, present, err := fmtp.G719IntDelay.Get(l)
		require.NoError(t, err)
		assert.True(t, present)
		assert.Equal(t, want, got)
		l, err = fmtp.G719IntDelay.Set(l, got)
		require.NoError(t, err)
		assert.Equal(t, "int-delay=ABCD1234:1000,4321DCB:640", l.String())
	}
}

func TestRepeatedValueMayBeRespelt(t *testing.T) {
	got, _, err := fmtp.MaxRed.Get(list(t, "max-red=20;MAX-RED=020"))
	require.NoError(t, err)
	assert.Equal(t, 20, got)
}

func TestErrorTexts(t *testing.T) {
	for text, want := range map[string]string{
		"max-red=70000":         `max-red="70000" is not allowed: want an integer from 0 to 65535`,
		"max-red":               `max-red="" is not allowed: want an integer from 0 to 65535`,
		"max-red=20;max-red=x":  `max-red="x" is not allowed: want an integer from 0 to 65535`,
		"max-red=20;Max-Red=40": `max-red="40" is not allowed: want one value only, and "20" came first`,
	} {
		_, present, err := fmtp.MaxRed.Get(list(t, text))
		assert.EqualError(t, err, want)
		assert.False(t, present)
	}
	_, err := fmtp.Int("crc", 0, 1).Parse(strings.Repeat("9", 1000))
	assert.EqualError(t, err, `crc="`+strings.Repeat("9", 80)+`..." is not allowed: want 0 or 1`)
}

func TestSetRefusesIllegalValues(t *testing.T) {
	l := list(t, "x=1")
	same, err := fmtp.G7221Bitrate.Set(l, -400)
	assert.ErrorContains(t, err, "a positive multiple of 400")
	assert.Equal(t, l, same)
	_, err = fmtp.G719IntDelay.Set(l, nil)
	assert.ErrorContains(t, err, "SSRC:delay pairs")
}

func TestReadingAnIntegerDoesNotAllocate(t *testing.T) {
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		l, _ := fmtp.Parse("interleaving=4; max-red=60; CBR=64000")
		_, _, _ = fmtp.G719CBR.Get(l)
		_, _ = fmtp.MaxRed.Text(l)
	}))
}

func FuzzGrammars(f *testing.F) {
	for _, seed := range []string{"6", "064000", "ABCD1234:1000,4321dcb:640", "111/111", "Yes"} {
		f.Add(seed)
	}
	// The ABNF of RFC 5404 §7.1, and the 16 bits of its prose.
	const pair = `[0-9A-Fa-f]{1,8}:(\d{1,4}|[0-5]\d{4}|6[0-4]\d{3}|65[0-4]\d\d|655[0-2]\d|6553[0-5])`
	abnf := regexp.MustCompile(`^` + pair + `(,` + pair + `)*$`)
	f.Fuzz(func(t *testing.T, text string) {
		for _, p := range []fmtp.Param[int]{fmtp.Interleaving, fmtp.MaxRed, fmtp.G719CBR, fmtp.G7221Bitrate} {
			roundTrip(t, p, text)
		}
		roundTrip(t, fmtp.REDEncodings, text)
		roundTrip(t, yesNo, text)
		require.Equal(t, abnf.MatchString(text), roundTrip(t, fmtp.G719IntDelay, text))
	})
}

// roundTrip checks that a legal text keeps its value through a list.
func roundTrip[T any](t *testing.T, p fmtp.Param[T], text string) (legal bool) {
	value, err := p.Parse(text)
	if err != nil {
		return false
	}
	l, err := p.Set(fmtp.List{}, value)
	require.NoError(t, err)
	again, _, err := p.Get(list(t, l.String()))
	require.NoError(t, err)
	require.Equal(t, value, again)
	return true
}
