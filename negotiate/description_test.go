package negotiate_test

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/pion/sdp/v3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

func inUTF16(order binary.AppendByteOrder, text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func TestStorageDoesNotChangeTheAnswer(t *testing.T) {
	clean := peerText(1, "m=audio 5004 RTP/AVP 97 0", "a=rtpmap:97 G7221/16000", "a=fmtp:97 bitrate=24000", "a=sendonly")
	s := sessionOf(t, siren24)
	s.Configure(negotiate.Random(sameByte(1)))
	fresh := s.Clone()
	want := mustAnswer(t, s, parsed(t, clean))
	require.Equal(t, []string{"m=audio 6004 RTP/AVP 97", "a=recvonly"}, linesOf(want, "m=", "a=recvonly"))
	for name, text := range map[string]string{
		"BOM":             "\ufeff" + clean,
		"UTF-16LE":        inUTF16(binary.LittleEndian, "\ufeff"+clean),
		"UTF-16BE":        inUTF16(binary.BigEndian, "\ufeff"+clean),
		"UTF-16, no BOM":  inUTF16(binary.LittleEndian, clean),
		"LF":              strings.ReplaceAll(clean, "\r\n", "\n"),
		"CR":              strings.ReplaceAll(clean, "\r\n", "\r"),
		"indented":        "  " + strings.ReplaceAll(clean, "\r\n", "\r\n\t "),
		"trailing spaces": strings.ReplaceAll(clean, "\r\n", " \r\n") + "\r\n",
		"no last ending":  strings.TrimSuffix(clean, "\r\n"),
	} {
		t.Run(name, func(t *testing.T) {
			assert.Equal(t, want.String(), mustAnswer(t, fresh.Clone(), parsed(t, text)).String())
			again := s.Clone()
			mustAnswer(t, again, parsed(t, text))
			assert.NotContains(t, rulesOf(again.Deviations()), "version-unchanged")
		})
	}
}

func TestParseNamesTheCause(t *testing.T) {
	for _, c := range []struct {
		text, cause string
		kind        error
	}{
		{"", "empty", negotiate.ErrMalformed},
		{" \r\n", "empty", negotiate.ErrMalformed},
		{"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "binary", negotiate.ErrMalformed},
		{"hello\n", "not SDP", negotiate.ErrMalformed},
		{"v=0\r\no=- 7 7 IN", "truncated", negotiate.ErrMalformed},
		{peerText(1) + "m=audio 50", "line 6: truncated", negotiate.ErrMalformed},
		{peerText(1) + strings.Repeat("x", 4<<20), "4194304", negotiate.ErrTooLarge},
		{peerText(1) + strings.Repeat(crlf(pcmuSection), 2049), "2048", negotiate.ErrTooLarge},
	} {
		_, err := negotiate.Parse([]byte(c.text))
		assert.ErrorIs(t, err, c.kind, c.cause)
		assert.ErrorContains(t, err, c.cause)
	}
}

func TestSessionAppliesItsOwnLimits(t *testing.T) {
	two := fromPeer(t, 1, pcmuSection, h261Section)
	for _, limits := range []policy.Limits{{Sections: 1}, {Bytes: 100}} {
		s := sessionOf(t, "PCMU", policy.Within(limits))
		answerRefused(t, s, negotiate.ErrTooLarge, two)
		answerRefused(t, s, negotiate.ErrMalformed, nil)
		mustOffer(t, s)
		acceptRefused(t, s, negotiate.ErrTooLarge, two)
		acceptRefused(t, s, negotiate.ErrMalformed, &negotiate.Description{})
		_, err := negotiate.ParseWithin(two.Bytes(), limits)
		assert.ErrorIs(t, err, negotiate.ErrTooLarge)
	}
}

func TestDescriptionSharesNoMemory(t *testing.T) {
	data := []byte(peerText(1, pcmuSection))
	d, err := negotiate.Parse(data)
	require.NoError(t, err)
	clear(data)
	clear(d.Bytes())
	d.Pion().MediaDescriptions[0].MediaName.Formats[0] = "8"
	assert.Equal(t, peerText(1, pcmuSection), string(d.Bytes()))
	assert.Equal(t, []string{"0"}, d.Pion().MediaDescriptions[0].MediaName.Formats)
}

func TestFromPion(t *testing.T) {
	text := peerText(1, pcmuSection, "a=sendonly")
	var sd sdp.SessionDescription
	require.NoError(t, sd.UnmarshalString(text))
	offer, err := negotiate.FromPion(&sd)
	require.NoError(t, err)
	answer := mustAnswer(t, sessionOf(t, "PCMU"), offer)
	assert.Equal(t, []string{"a=recvonly"}, directionsOf(answer))
	for want, value := range map[string]*sdp.SessionDescription{text: &sd, string(answer.Bytes()): answer.Pion()} {
		got, err := value.Marshal()
		require.NoError(t, err)
		assert.Equal(t, want, string(got))
	}

	sd.SessionName = "-\r\na=inactive"
	for _, bad := range []*sdp.SessionDescription{nil, &sd} {
		_, err = negotiate.FromPion(bad)
		assert.ErrorIs(t, err, negotiate.ErrMalformed)
	}
}

func TestStringMasksSecrets(t *testing.T) {
	assert.NotContains(t, fromPeer(t, 1, pcmuSection, "k=clear:sesame", "a=ice-pwd:sesame").String(), "sesame")
}

func TestPeersControlCharactersGoNoFurther(t *testing.T) {
	for _, control := range []string{"\x1b", "\u009b"} {
		for _, line := range []string{"m=audio 5008 RTP/%s 0", "m=audio%s 5008 RTP/AVP 0", "m=audio 5008 udp %s", "a=rtpmap:97 G719%s/48000", "a=fmtp:97 x=%s"} {
			offer, err := negotiate.Parse([]byte(peerText(1, "m=audio 5004 RTP/AVP 0 97", "a=rtpmap:97 G719/48000", fmt.Sprintf(line, control+"c"))))
			shown := fmt.Sprint(err)
			if err == nil {
				s := sessionOf(t, "PCMU")
				shown = fmt.Sprint(offer, string(mustAnswer(t, s, offer).Bytes()), s.Deviations())
				for _, stream := range s.Streams() {
					shown += fmt.Sprint(stream.Rejected, stream.Dropped)
				}
			}
			assert.False(t, strings.Contains(shown, control), "%q in %s", control, line)
		}
	}
}
