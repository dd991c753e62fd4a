package rtpmap_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
)

const head = "v=0\no=- 7 7 IN IP4 192.0.2.10\ns=-\nc=IN IP4 192.0.2.10\nt=0 0\nm=audio 5004 RTP/AVP "

// read takes the formats of an m= line, which is line 6, and the lines after it.
func read(t *testing.T, section string) ([]rtpmap.Entry, []rule.Finding) {
	t.Helper()
	d, err := sdptext.ReadString(head+section+"\n", sdptext.Limits{})
	require.NoError(t, err)
	return rtpmap.Read(nil, &d.Sections[0], mediatype.Builtin())
}

func TestRead(t *testing.T) {
	const g719 = "97\na=rtpmap:97 G719/48000"
	for _, c := range []struct{ section, entries, notes string }{
		{"8 9 10", "8 PCMA/8000, 9 G722/8000, 10 L16/44100/2", ""},
		{"3\na=rtpmap:3 X-OWN/16000", "3 X-OWN/16000", ""},
		{"97\na=fmtp:97 max-red=20\na=rtpmap:97 g719/48000/2", "97 G719/48000/2;max-red=20", ""},
		{"0\na=rtpmap:97 G719/48000\na=fmtp:x y", "0 PCMU/8000", ""},
		{"0 0 128 -1", "0 PCMU/8000", "payload-type-repeated payload-type-number payload-type-number"},
		{"0\na=rtpmap:0 PCMU", "0 PCMU/8000", "rtpmap-syntax"},
		{g719 + "\na=rtpmap:97 G719/48000/1", "97 G719/48000", "rtpmap-conflict"},
		{g719 + "\na=fmtp:97 max-red=0\na=fmtp:97 CBR=32000", "97 G719/48000;max-red=0;CBR=32000", "fmtp-repeated"},
		{"97", "rtpmap-missing@6", ""},
		{"97\na=rtpmap:97 G719", "rtpmap-syntax@7", ""},
		{g719 + "/0", "rtpmap-syntax@7", ""},
		{g719 + "/7", "format-channels@7", ""},
		{"97\na=rtpmap:97 G719/8000\na=fmtp:97 max-red=0", "format-clock@7", ""},
		{g719 + "\na=rtpmap:97 PCMU/8000", "rtpmap-conflict@8", ""},
		{g719 + "\na=fmtp:97 interleaving=0", "fmtp-value@8", ""},
		{"97\na=rtpmap:97 G7221/16000", "fmtp-required@7", ""},
		{"72\na=rtpmap:72 PCMU/8000", "payload-type-reserved@7", ""},
	} {
		entries, findings := read(t, c.section)
		var got, notes []string
		for _, e := range entries {
			if e.Fault != nil {
				got = append(got, fmt.Sprint(e.Fault.Rule.ID, "@", e.Fault.Line))
			} else {
				got = append(got, e.String())
			}
		}
		for _, f := range findings {
			notes = append(notes, f.Rule.ID)
		}
		assert.Equal(t, c.entries, strings.Join(got, ", "), c.section)
		assert.Equal(t, c.notes, strings.Join(notes, " "), c.section)
	}
}

func TestIsRTP(t *testing.T) {
	for proto, want := range map[string]bool{"RTP/AVP": true, "udp/tls/rtp/savpf": true, "udptl": false, "SRTP": false, "": false} {
		assert.Equal(t, want, rtpmap.IsRTP(proto), proto)
	}
}

// RFC 3264 §8.3.2.
func TestHistory(t *testing.T) {
	g719, _ := read(t, "97\na=rtpmap:97 G719/48000")
	retuned, _ := read(t, "97 98\na=rtpmap:97 G719/48000\na=fmtp:97 max-red=20\na=rtpmap:98 G719/48000")
	stereo, _ := read(t, "97\na=rtpmap:97 G719/48000/2")
	history := rtpmap.History{}.With(g719, false)
	assert.Empty(t, history.Remapped(retuned))
	assert.Len(t, history.Remapped(stereo), 1)
	assert.Empty(t, history.With(stereo, false).Remapped(stereo))
	assert.Empty(t, history.Remapped(g719), "With leaves its receiver alone")
}

func TestAllocatorKeepsToTheHistory(t *testing.T) {
	theirs, _ := read(t, "96 3 110 111\na=rtpmap:96 X-OWN/8000\na=rtpmap:3 X-OTHER/8000\na=rtpmap:110 G719/48000\na=rtpmap:111 PCMA/8000")
	ours, _ := read(t, "100\na=rtpmap:100 G719/48000")
	numbers := rtpmap.NewAllocator(rtpmap.History{}.With(theirs, false).With(ours, true), false)
	for spec, want := range map[string]uint8{"G719": 100, "PCMA": 111, "PCMU": 0, "GSM": 97} {
		f, err := mediatype.Builtin().Parse(spec)
		require.NoError(t, err)
		got, ok := numbers.Number(f)
		assert.True(t, ok)
		assert.Equal(t, want, got, spec)
	}
}

// RFC 3551 §3 and §6, RFC 5761 §4.
func TestAllocatorUsesDynamicThenUnassignedNumbers(t *testing.T) {
	f, err := mediatype.Builtin().Parse("G719")
	require.NoError(t, err)
	var got, want []uint8
	for numbers := rtpmap.NewAllocator(nil, false); len(got) <= 128; {
		number, ok := numbers.Number(f)
		if !ok {
			break
		}
		got = append(got, number)
	}
	for n := range uint8(128) {
		if n >= 96 || n >= 35 && n < 64 || slices.Contains([]uint8{20, 21, 22, 23, 24, 27, 29, 30}, n) {
			want = append(want, n)
		}
	}
	require.ElementsMatch(t, want, got)
	assert.Equal(t, want[len(want)-32:], got[:32])
}

func FuzzRead(f *testing.F) {
	f.Add("0 8 97\na=rtpmap:97 G719/48000/2\na=fmtp:97 interleaving=4;int-delay=AB:60\n")
	f.Add("0 0 72 300\na=rtpmap:0 PCMU\na=fmtp:0 a\na=fmtp:0 b=\n")
	f.Fuzz(func(t *testing.T, section string) {
		d, err := sdptext.ReadString(head+section, sdptext.Limits{})
		if err != nil || len(d.Sections) == 0 {
			return
		}
		entries, _ := rtpmap.Read(nil, &d.Sections[0], mediatype.Builtin())
		var seen [128]bool
		for _, e := range entries {
			require.False(t, seen[e.PayloadType])
			if seen[e.PayloadType] = true; e.Fault != nil {
				continue
			}
			require.NoError(t, e.Validate())
			back, ok := rtpmap.ParseEncoding(mediatype.Builtin(), string(e.AppendEncoding(nil)))
			back.Params = e.Params
			require.True(t, ok && back.Same(e.Format), "%s does not read back", e.Mapping)
		}
		require.Empty(t, rtpmap.History{}.With(entries, true).Remapped(entries))
	})
}

func ExampleRead() {
	d, _ := sdptext.ReadString("v=0\nt=0 0\nm=audio 5004 RTP/AVP 97 8\na=rtpmap:97 G719/48000/2\n", sdptext.Limits{})
	entries, _ := rtpmap.Read(nil, &d.Sections[0], mediatype.Builtin())
	for _, e := range entries {
		fmt.Println(e.Mapping)
	}
	// Output:
	// 97 G719/48000/2
	// 8 PCMA/8000
}
