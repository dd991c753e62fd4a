package layout_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/internal/layout"
	"github.com/sdpneg/sdpneg/internal/sdptext"
)

var limits = sdptext.Limits{Bytes: 1 << 20, Sections: 64}

var sample = `v=0
o=- 1 1 IN IP4 192.0.2.1
s=-
t=0 0
a=group:LS a c
a=group:BUNDLE b a b missing
a=group:BUNDLE a
a=ice-lite
a=ice-ufrag:session
a=fingerprint:sha-1 ` + strings.Repeat("00:", 19) + `00
a=extmap:1 urn:session
m=audio 9 RTP/AVP 0
a=mid:a
a=extmap:0 urn:illegal
a=extmap:2 urn:own
m=audio 9 RTP/AVP 0
a=mid:b
a=ice-ufrag:tag
a=ice-pwd:password
m=audio 9 RTP/AVP 0
a=mid:c
a=fingerprint:md5 00
`

func readSample() layout.Layout {
	d, err := sdptext.ReadString(sample, limits)
	if err != nil {
		panic(err)
	}
	return layout.Read(d)
}

func Example() {
	l := readSample()
	fmt.Println(l.GroupOf(0).Members, l.Transport(0).Ufrag, l.Transport(2).Ufrag)
	// Output: [1 0] tag session
}

// RFC 9143 §5: a section is in one group at most.
func TestGroups(t *testing.T) {
	l := readSample()
	require.Len(t, l.Groups, 1)
	assert.Equal(t, 6, l.Groups[0].Line)
	assert.Nil(t, l.GroupOf(2))
	assert.Nil(t, l.GroupOf(3))
}

func TestInheritance(t *testing.T) {
	l := readSample()
	bundled, alone := l.Transport(0), l.Transport(2)
	assert.True(t, bundled.HasICE() && bundled.Lite)
	assert.Len(t, bundled.Fingerprints, 1)
	assert.False(t, alone.HasICE())
	assert.Empty(t, alone.Fingerprints, "RFC 8122 §5: the media level replaces the session's")
	maps := slices.Collect(l.ExtMaps(0))
	require.Len(t, maps, 2)
	assert.Equal(t, []string{"urn:own", "urn:session"}, []string{maps[0].URI, maps[1].URI})
}

func FuzzRead(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, text string) {
		d, err := sdptext.ReadString(text, limits)
		if err != nil {
			return
		}
		l := layout.Read(d)
		for i := range l.Groups {
			require.NotEmpty(t, l.Groups[i].Members)
			for _, member := range l.Groups[i].Members {
				require.Same(t, &l.Groups[i], l.GroupOf(member))
				require.NotEmpty(t, layout.Mid(&d.Sections[member]))
			}
		}
		for i := range d.Sections {
			require.LessOrEqual(t, len(l.Transport(i).Fingerprints), 16)
			require.LessOrEqual(t, len(slices.Collect(l.ExtMaps(i))), 512)
		}
	})
}
