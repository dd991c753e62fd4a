package textenc_test

import (
	"fmt"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/internal/textenc"
)

func ExampleDecode() {
	data := []byte("\xff\xfev\x00=\x000\x00")
	text, err := textenc.Decode(data)
	fmt.Println(textenc.Detect(data), text, err)
	// Output: UTF-16LE v=0 <nil>
}

func TestDecode(t *testing.T) {
	for _, tt := range []struct {
		data, want string
		encoding   textenc.Encoding
	}{
		{"", "", textenc.UTF8},
		{"caf\xe9", "caf\xe9", textenc.UTF8},
		{"\x00\x01\x02\x03", "\x00\x01\x02\x03", textenc.UTF8},
		{"\xef\xbb\xbfv=", "v=", textenc.UTF8BOM},
		{"v\x00=\x00\n", "v=", textenc.UTF16LE},
		{"\x00v\x00=", "v=", textenc.UTF16BE},
		{"\xfe\xff\xd8\x08\xdf\x45\x00=", "\U00012345=", textenc.UTF16BE}, // RFC 2781 §5
		{"\xff\xfe\x08\xd8=\x00\x08\xd8", "\ufffd=\ufffd", textenc.UTF16LE},
		{"\xff\xfe\x00\x00\x45\x23\x01\x00\xff\xff\xff\xff", "\U00012345\ufffd", textenc.UTF32LE},
		{"\x00\x00\x00v\x00\x00\x00=", "v=", textenc.UTF32BE},
	} {
		got, err := textenc.Decode([]byte(tt.data))
		require.NoError(t, err)
		assert.Equal(t, tt.want, got)
		assert.Equal(t, tt.encoding, textenc.Detect([]byte(tt.data)))
	}
	_, err := textenc.Decode([]byte("v\x00=\x000"))
	assert.EqualError(t, err, "truncated: the UTF-16LE text ends in the middle of a character")
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xfe\xff\xd8\x08\xdf\x45"))
	f.Add([]byte("v\x00\x00\x00=\x00\x00\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := textenc.Decode(data)
		if encoding := textenc.Detect(data); encoding == textenc.UTF8 {
			require.Equal(t, string(data), text)
		} else if err == nil && encoding != textenc.UTF8BOM {
			require.True(t, utf8.ValidString(text))
		}
	})
}
