package revision_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/internal/revision"
	"github.com/sdpneg/sdpneg/internal/sdptext"
)

const first = "v=0\r\no=- 7 10 IN IP4 192.0.2.10\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\nm=audio 5004 RTP/AVP 0\r\na=sendonly\r\n"

func edited(t *testing.T, replacements ...string) *sdptext.Description {
	t.Helper()
	d, err := sdptext.ReadString(strings.NewReplacer(replacements...).Replace(first), sdptext.Limits{})
	require.NoError(t, err)
	return d
}

// RFC 3264 §8.
func TestCheck(t *testing.T) {
	for _, c := range []struct {
		want         string
		replacements []string
	}{
		{"", nil},
		{"", []string{"\r\n", " \n"}},
		{"", []string{" 10 ", " 11 "}},
		{"", []string{" 10 ", " 11 ", "5004", "5006"}},
		{"", []string{"o=- 7 10 IN IP4 192.0.2.10\r\n", ""}},
		{"version-unchanged", []string{"5004", "5006"}},
		{"version-unchanged", []string{"AVP 0", "AVP 0 8"}},
		{"version-unchanged", []string{"sendonly", "inactive"}},
		{"version-unchanged", []string{"s=-", "s=x"}},
		{"version-unchanged", []string{"a=sendonly", "a=sendonly\r\nm=video 0 RTP/AVP 31"}},
		{"version-lowered", []string{" 10 ", " 9 "}},
		{"version-skipped", []string{" 10 ", " 12 "}},
		{"version-skipped", []string{" 10 ", " 18446744073709551627 "}}, // 2⁶⁴ + 11
		{"origin-changed", []string{"o=-", "o=bob"}},
		{"origin-changed", []string{" 7 ", " 8 "}},
		{"origin-changed", []string{"192.0.2.10", "192.0.2.11"}},
	} {
		var got string
		for _, f := range revision.Check(edited(t), edited(t, c.replacements...)) {
			got += f.Rule.ID
			assert.Equal(t, [2]int{2, 2}, [2]int{f.Line, f.Related})
		}
		assert.Equal(t, c.want, got, "%q", c.replacements)
	}
}

func ExampleCheck() {
	previous, _ := sdptext.ReadString("v=0\no=- 7 5 IN IP4 192.0.2.10\ns=-\nt=0 0\n", sdptext.Limits{})
	next, _ := sdptext.ReadString("v=0\no=- 7 4 IN IP4 192.0.2.10\ns=-\nt=0 0\n", sdptext.Limits{})
	fmt.Println(revision.Check(previous, next)[0].Message)
	// Output: the version fell from 5 to 4
}
