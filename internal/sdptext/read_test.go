package sdptext

import (
	"encoding/binary"
	"fmt"
	"net/netip"
	"os"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/internal/rule"
)

// In these tests a bar stands for CRLF. The first line after head is line 6.
const (
	head  = "v=0|o=- 1 2 IN IP4 192.0.2.1|s=-|c=IN IP4 192.0.2.1|t=0 0|"
	audio = head + "m=audio 4000 RTP/AVP 0|"
)

var sampleNames = []string{"room", "sip", "webrtc"}

func crlf(text string) string { return strings.ReplaceAll(text, "|", "\r\n") }

func sample(tb testing.TB, name string) []byte {
	tb.Helper()
	data, err := os.ReadFile("testdata/" + name + ".sdp")
	require.NoError(tb, err)
	return data
}

func mustRead(t *testing.T, text string) *Description {
	t.Helper()
	d, err := Read([]byte(text), Limits{})
	require.NoError(t, err)
	return d
}

// noted lists the findings as "id@line", less the prefix "sdp-".
func noted(d *Description) string {
	var list []string
	for _, f := range d.Findings {
		list = append(list, fmt.Sprintf("%s@%d", strings.TrimPrefix(f.Rule.ID, "sdp-"), f.Line))
	}
	return strings.Join(list, " ")
}

func toUTF16(text string, order binary.AppendByteOrder) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func TestFileHabitsChangeNothing(t *testing.T) {
	for _, name := range sampleNames {
		clean := string(sample(t, name))
		want := mustRead(t, clean)
		endings := func(with string) string { return strings.ReplaceAll(clean, "\r\n", with) }
		for habit, tt := range map[string]struct {
			text string
			rule *rule.Rule
		}{
			"BOM":            {"\ufeff" + clean, rule.Encoding},
			"UTF-16LE":       {toUTF16(clean, binary.LittleEndian), rule.Encoding},
			"UTF-16BE, BOM":  {toUTF16("\ufeff"+clean, binary.BigEndian), rule.Encoding},
			"NULs":           {clean + "\x00\x00", rule.Encoding},
			"Ctrl-Z":         {clean + "\x1a", rule.Encoding},
			"LF":             {endings("\n"), rule.LineEnding},
			"CR":             {endings("\r"), rule.LineEnding},
			"CRCRLF":         {endings("\r\r\n"), rule.LineEnding},
			"no last ending": {strings.TrimSuffix(clean, "\r\n"), rule.LastLineEnding},
			"indented":       {"\t" + strings.TrimRight(endings("\r\n \u00a0"), " \u00a0"), rule.Indentation},
			"trailing space": {endings(" \t\u00a0\r\n"), rule.TrailingSpace},
			"blank lines":    {clean + "\r\n \r\n", rule.BlankLine},
		} {
			t.Run(name+"/"+habit, func(t *testing.T) {
				got := mustRead(t, tt.text)
				assert.Equal(t, want.Origin, got.Origin)
				assert.Equal(t, want.Session, got.Session)
				assert.Equal(t, want.Sections, got.Sections)
				require.Len(t, got.Findings, 1)
				assert.Same(t, tt.rule, got.Findings[0].Rule)
				assert.Less(t, tt.rule.Severity, rule.Error)
			})
		}
	}
}

func TestDeviations(t *testing.T) {
	change := func(from, to string) string { return strings.Replace(audio, from, to, 1) }
	// written is a piece of what the description then marshals to.
	for _, tt := range []struct{ text, noted, written string }{
		{head, "", head},
		{change("s=-", "s= "), "", "s= |"},
		{change("s=-", "s="), "session-name@3", audio},
		{change("s=-|", ""), "session-name@0", audio},
		{change("s=-", "s=Caf\xe9"), "charset@3", "s=Caf\xe9|"},
		{"v=0|o=- 1 2 IN IP4 h|s=Caf\xe9|t=0 0|a=charset:ISO-8859-1|", "", "s=Caf\xe9|"},
		{change("s=-", "s=-|s=again"), "duplicate-field@4", audio},
		{change("v=0|", ""), "version@0", audio},
		{change("v=0", "v=1"), "version@1", audio},
		{change("t=0 0|", ""), "time@0", audio},
		{change("t=0 0|", "") + "t=3724394400 0|", "line-order@6", "t=3724394400 0|m="},
		{change("s=-|c=IN IP4 192.0.2.1", "c=IN IP4 192.0.2.1|s=-"), "line-order@4", audio},
		{change("o=- 1 2 IN IP4 192.0.2.1|", ""), "origin@0", "o=- 0 0 IN IP4 0.0.0.0|"},
		{change("o=- ", "o="), "origin@2", audio},
		{change("o=- ", "o=Room 12 "), "origin@2", "o=Room_12 1 2 IN IP4 192.0.2.1|"},
		{change("t=0 0", "t=0\t 0"), "spacing@5", audio},
		{change("t=0 0", "t=now|r=7d 1h 0"), "time@5 repeat@6", audio},
		{change("t=0 0", "t=1 2"), "time@5", "t=1 2|"},
		{head + "r=7d 1h 0 25h|z=3730928400 -1h|", "", "r=604800 3600 0 90000|z=3730928400 -3600|"},
		{head + "r=0 1 2|z=3730928400 -1h|z=3730928400|", "repeat@6 zone@7 zone@8", head},
		{change("m=audio 4000 ", "m= audio  4000\t"), "spacing@6 spacing@6", audio},
		{change("m=", "M ="), "line-type@6 spacing@6", audio},
		{change(" 0|m=audio 4000 RTP/AVP 0", " 0|m=audio 0 RTP/AVP"), "media@6", "m=audio 0 RTP/AVP"},
		{head + "m=application/TP-LINK 0 RTP/AVP smart/1/90000|", "media@6", "m=application 0 RTP/AVP smart|"},
		{head + "m=video 49170/2 RTP/AVP 31|", "", "m=video 49170/2 RTP/AVP 31|"},
		{change("c=IN IP4 192.0.2.1|", "") + "m=video 0 RTP/AVP 31|", "connection-missing@5", "s=-|t="},
		{audio + "y=0100|junk|a=x:\x1b[0m|a=y|", "line-type@7 line-syntax@8 control-character@9", audio + "a=y|"},
		{audio + "b=AS:x|b=AS|b=AS: 64|", "bandwidth@7 bandwidth@8 spacing@9", audio + "b=AS:64|"},
		{audio + "k=prompt|", "key-field@7", "k=prompt|"},
		{audio + "a=|a=rtpmap 0 PCMU/8000|a=x:|", "attribute@7 attribute@8 attribute@9", audio + "a=x|"},
		{audio + "a=rtpmap: 0\tPCMU/8000|", "spacing@7 spacing@7", "a=rtpmap:0 PCMU/8000|"},
		{audio + "a=fmtp:0 a=1;  b=2|a=msid-semantic: WMS|", "", "a=1;  b=2|a=msid-semantic: WMS|"},
		{audio + "a=SendOnly|a=inactive|", "attribute-case@7 direction-repeated@8", "a=SendOnly|"},
		{audio + "a=fmtp:96 sprop-parameter-sets=Z0I=,aM4=", "last-line-ending@7", "aM4=|"},
		{audio + "a=rtcp-mux", "last-line-ending@7", "a=rtcp-mux|"},
	} {
		t.Run(tt.text, func(t *testing.T) {
			d := mustRead(t, crlf(tt.text))
			assert.Equal(t, tt.noted, noted(d))
			written, err := d.Pion().Marshal()
			require.NoError(t, err)
			assert.Contains(t, string(written), crlf(tt.written))
		})
	}
}

func TestConnection(t *testing.T) {
	at := func(address string, ttl, count int) Connection {
		ip := netip.MustParseAddr(address)
		return Connection{Line: 7, IP: ip, IPv6: ip.Is6(), TTL: ttl, Count: count}
	}
	for _, tt := range []struct {
		value string
		want  Connection
		noted string
	}{
		{"IN IP4 233.252.0.1/127/3", at("233.252.0.1", 127, 3), ""},
		{"IN IP6 ff00::db8:0:101/3", at("ff00::db8:0:101", -1, 3), ""},
		{"IN IP6 host.example", Connection{Line: 7, Name: "host.example", IPv6: true, TTL: -1}, ""},
		{"IN IP4 233.252.0.1/1|c=IN IP4 233.252.0.2/1", at("233.252.0.1", 1, 0), ""},
		{"IN IP4 192.0.2.7|c=IN IP4 192.0.2.8", at("192.0.2.7", -1, 0), "duplicate-field@8"},
		{"IN IP4 233.252.0.1", at("233.252.0.1", -1, 0), "connection-suffix@7"},
		{"IN IP4 233.252.0.1/256", at("233.252.0.1", -1, 0), "connection-suffix@7"},
		{"IN IP4 192.0.2.7/127", at("192.0.2.7", -1, 0), "connection-suffix@7"},
		{"IN IP6 ff0e::1/127/2", at("ff0e::1", -1, 2), "connection-suffix@7"},
		{"IN IP4 2001:db8::1", at("2001:db8::1", -1, 0), "connection@7"},
		{"IN IP6 [2001:db8::1]", at("2001:db8::1", -1, 0), "connection@7"},
		{"IN IPV4 192.0.2.7", at("192.0.2.7", -1, 0), "connection@7"},
		{"IN 192.0.2.7", at("192.0.2.7", -1, 0), "connection@7"},
		{"IN IP4", noConnection, "connection@7"},
		{"IN IP4 192.0.2.256", noConnection, "connection@7"},
		{"IN IP4 a;b", noConnection, "connection@7"},
		{"IN IP6 fe80::1%eth0", noConnection, "connection@7"},
		{"IN IP4 192.0.2.7\x07", noConnection, "control-character@7 connection@7"},
		{"PSTN E164 +15555550100", noConnection, "connection-network@7"},
	} {
		d := mustRead(t, crlf(audio+"c="+tt.value+"|"))
		assert.Equal(t, tt.want, d.Sections[0].Connection, tt.value)
		assert.Equal(t, tt.noted, noted(d), tt.value)
	}
}

func TestPacketTime(t *testing.T) {
	for _, tt := range []struct {
		value string
		want  time.Duration
		noted string
	}{
		{"20", 20 * time.Millisecond, ""},
		{"0.125", 125 * time.Microsecond, ""},
		{"20.0", 20 * time.Millisecond, "ptime@7"},
		{"20|a=ptime:30", 20 * time.Millisecond, "ptime-ignored@8"},
		{"0", 0, "ptime@7"},
		{"-20", 0, "ptime@7"},
		{"2e1", 0, "ptime@7"},
		{"0.0000001", 0, "ptime-ignored@7"},
		{"18446744073709551636", 0, "ptime-ignored@7"},
	} {
		d := mustRead(t, crlf(audio+"a=ptime:"+tt.value+"|"))
		assert.Equal(t, tt.want, d.Sections[0].PacketTime.Value, tt.value)
		assert.Equal(t, tt.noted, noted(d), tt.value)
	}
}

func TestSectionsInheritFromTheSession(t *testing.T) {
	d := mustRead(t, crlf("v=0|o=- 1 2 IN IP4 h|s=-|c=IN IP4 192.0.2.1|b=AS:64|t=0 0|a=inactive|a=maxptime:40|"+
		"m=audio 1 RTP/AVP 0|m=audio 2 RTP/AVP 0|b=AS:32|b=TIAS:24000|a=sendrecv|"))
	first, second := d.Sections[0], d.Sections[1]
	assert.Equal(t, 4, first.Connection.Line)
	assert.Equal(t, Inactive, first.Direction)
	assert.Equal(t, Bandwidth{5, 64000}, first.AS)
	assert.Equal(t, Duration{8, 40 * time.Millisecond}, second.MaxPacketTime)
	assert.Equal(t, SendRecv, second.Direction)
	assert.Equal(t, Bandwidth{11, 32000}, second.AS)
	assert.Equal(t, Bandwidth{12, 24000}, second.TIAS)
}

func TestErrors(t *testing.T) {
	tests := map[string]string{
		"":                                    "empty",
		"\ufeff ||":                           "empty",
		"\x00\x00\x00":                        "binary",
		"\x89PNG|\x1a\n\x00\x00\x00\rIHDR":    "binary",
		"\xd4\xc3\xb2\xa1\x02\x00|" + audio:   "binary",
		"hello|":                              "not SDP",
		"a=1|b=2|":                            "not SDP",
		"INVITE sip:a@h SIP/2.0||" + audio:    "SIP message",
		"SIP/2.0 200 OK||" + audio:            "SIP message",
		`{"type":"offer","sdp":"v=0\r\n"}`:    "JSON",
		audio + audio:                         "line 7: a second description",
		head + "m=audio 65536 RTP/AVP 0|":     "line 6: unusable m= line",
		head + "m=audio 1/x RTP/AVP 0|":       "line 6: unusable m= line",
		head + "m=audio 1|":                   "line 6: unusable m= line",
		head + "m=audio 1 RTP/AVP 0,8|":       "line 6: unusable m= line",
		audio + "m=video 1 RTP/AVP 31\x00 1|": "line 7: unusable m= line",
		"\xff\xfev\x00=":                      "truncated",
		"v":                                   "line 1: truncated",
		"v=0|o=- 1 2 IN IP4 h|s=-|":           "line 3: truncated",
	}
	for _, tail := range []string{
		"a", "a=", "a=sendr", "a=rtpm", "a=rtpmap", "a=ptime:", "a=rtpmap:0 PCMU", "a=rtpmap:0 PCMU/", "a=fmtp:96",
		"a=fmtp:96 ", "a=fmtp:96 a=1;bitrate=", "b=AS:", "c=IN IP", "c=IN IP4 192.0.", "c=IN IP4 233.252.0.1/",
		"m=audio 4000 RTP/AVP", "o=- 1", "t=0", "t=0 37243",
	} {
		tests[audio+tail] = "line 7: truncated"
	}
	for text, want := range tests {
		_, err := Read([]byte(crlf(text)), Limits{})
		var failure *Error
		require.ErrorAs(t, err, &failure, "%q", text)
		assert.ErrorContains(t, err, want, "%q", text)
		assert.False(t, failure.TooLarge)
	}
}

func TestLimits(t *testing.T) {
	text := crlf(audio + "m=audio 0 RTP/AVP 0|")
	_, err := ReadString(text, Limits{Bytes: len(text), Sections: 2})
	require.NoError(t, err)
	for _, limits := range []Limits{{Bytes: len(text) - 1}, {Sections: 1}} {
		var failure *Error
		_, err = Read([]byte(text), limits)
		require.ErrorAs(t, err, &failure)
		assert.True(t, failure.TooLarge)
	}
}

func TestFloodsStaySmall(t *testing.T) {
	assert.Len(t, mustRead(t, crlf(audio+strings.Repeat("junk|", 5000))).Findings, maxFindingsPerRule)
	assert.Equal(t, 6, estimateFields(crlf(audio+strings.Repeat("|", 5000))))
}

func TestAttrNames(t *testing.T) {
	for attr := RTPMap; attr <= MaxMessageSize; attr++ {
		for _, name := range []string{attr.String(), strings.ToUpper(attr.String())} {
			section := mustRead(t, crlf(audio+"a="+name+":1|")).Sections[0]
			assert.Equal(t, Line{Type: 'a', Attr: attr, Number: 7, Key: name, Value: "1"}, section.First(attr))
		}
	}
}

func TestCleanInputTakesFourAllocations(t *testing.T) {
	inputs := [][]byte{
		[]byte(crlf(audio + "c=IN IP4 pc33.example.com|b=AS:64|")),
		[]byte(crlf(audio + strings.Repeat("a=x|", 5000))),
	}
	for _, name := range sampleNames {
		inputs = append(inputs, sample(t, name))
	}
	for _, data := range inputs {
		assert.LessOrEqual(t, testing.AllocsPerRun(10, func() { _, _ = Read(data, Limits{}) }), 4.0)
	}
}

func TestPlainPrefixAtEveryOffset(t *testing.T) {
	for offset := range 20 {
		for _, tail := range []string{"", "12345678"} {
			before := strings.Repeat("~", offset)
			assert.Equal(t, offset+1, plainPrefix(before+"  "+tail))
			for c := range 256 {
				text := before + " " + string([]byte{byte(c)}) + "!" + tail
				want := offset + 1
				if '!' <= c && c <= '~' {
					want = len(text)
				}
				require.Equal(t, want, plainPrefix(text), "%q", text)
			}
		}
	}
}
