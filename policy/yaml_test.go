package policy_test

import (
	"encoding/binary"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

func readFile(t testing.TB, path string) string {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func TestVersion1FileInEveryEncoding(t *testing.T) {
	text := readFile(t, "testdata/v1.yaml")
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	wide := func(order binary.ByteOrder) string {
		data, err := binary.Append(nil, order, utf16.Encode([]rune("\uFEFF"+crlf)))
		require.NoError(t, err)
		return string(data)
	}
	for name, file := range map[string]string{
		"LF": text, "CRLF": crlf, "CR": strings.ReplaceAll(text, "\n", "\r"), "BOM": "\uFEFF" + text,
		"UTF-16LE": wide(binary.LittleEndian), "UTF-16BE": wide(binary.BigEndian), "markers": "---\n" + text + "...\n",
	} {
		p, err := policy.Parse([]byte(file))
		require.NoError(t, err, name)
		assert.Equal(t, []string{"G719/48000;interleaving=8", "G7221/32000;bitrate=48000", "PCMU/8000"}, specsOf(p))
		assert.Equal(t, policy.OurOrder, p.Order())
		assert.Equal(t, policy.RecvOnly, p.Direction())
		assert.Equal(t, []time.Duration{40 * ms, 100 * ms}, []time.Duration{p.PacketTime(), p.MaxPacketTime()})
		assert.Equal(t, []int{160, 2000, 1280}, []int{p.Bandwidth("audio"), p.Bandwidth("video"), p.MTU()})
		assert.Equal(t, []int{32000, 64000}, p.SendBitrates("G719"))
		assert.True(t, p.Strict())
		assert.Equal(t, policy.Limits{Bytes: 65536, Sections: 16}, p.Limits())
		assertVersion1Transport(t, p)
		assertVersion1WebRTC(t, p)
	}
}

func TestKeysChangeThePresetWhereverItStands(t *testing.T) {
	p, err := policy.Parse([]byte("ptime: 22.5\nlimits: {sections: 020}\npreset: sip"))
	require.NoError(t, err)
	assert.Equal(t, 22500*time.Microsecond, p.PacketTime())
	assert.Equal(t, policy.Limits{Bytes: 4 << 20, Sections: 20}, p.Limits())
}

var badFiles = []struct {
	file      string
	line      int
	key, text string
}{
	{"", 1, "", "empty"},
	{"# nothing\n---\n", 1, "", "empty"},
	{"mtu: 1400\n---\nmtu: 1300", 2, "", "second YAML document"},
	{"\n- PCMU", 2, "", "want a mapping"},
	{"mtu: 1400\n\x00", 2, "", "U+0000"},
	{"mtu: 1400\r# caf\xe9", 2, "", "0xe9 is not UTF-8"},
	{"```yaml\nmtu: 1400\n```\n", 1, "", "Markdown fence"},
	{"mtu: 1400\nptime:\u00a020\nstrict: true\n", 2, "", "no-break space"},
	{"a: b: c", 1, "", "not valid YAML"},
	{"mtu: 1400\ncodecs:\n\t- PCMU\nptime: 20", 3, "", "not valid YAML"},
	{"mtu: 1400\ncodecs: [PCMU\nptime: 20\n", 2, "", "not valid YAML"},
	{"mtu: 1400\nptime: 20\n- PCMU\nstrict: true", 3, "", "not valid YAML"},
	{"mtu: 1400\nptime: *x\nstrict: true", 2, "", "unknown anchor"},
	{"ptime: &a 20\nmaxptime: *a", 2, "maxptime", "aliases"},
	{"future: 1\nversion: 2", 2, "version", "upgrade"},
	{"version: 0", 1, "version", "no version 0"},
	{"\npreset: spi", 2, "preset", `nearest: "sip"`},
	{"mtu: 1400\ncodec: [PCMU]", 2, "", `nearest: "codecs"`},
	{"limits:\n  byte: 1", 2, "limits", `nearest: "bytes"`},
	{"[a]: 1", 1, "", "a name as the key"},
	{"mtu: 1400\nmtu: 1300", 2, "", "already set on line 1"},
	{"send_bitrates:\n  G719: [32000]\n  g719: [64000]", 3, "send_bitrates", "already set on line 2"},
	{"direction: sendrcv", 1, "direction", `nearest: "sendrecv"`},
	{"order: [ours]", 1, "order", "one of offer, ours, got a list"},
	{"codecs: PCMU", 1, "codecs", "want a list"},
	{"codecs:", 1, "codecs", "got nothing"},
	{"\ncodecs: []", 2, "codecs", "needs a codec"},
	{"codecs:\n- PCMU\n- G719: 1", 3, "codecs[1]", "got a mapping"},
	{"codecs:\n- PCMU\n- G719;cbt=1", 3, "codecs[1]", `nearest: "CBR"`},
	{"codecs:\n- PCMU\n- pcmu", 3, "codecs[1]", "twice"},
	{"ptime: 20ms", 1, "ptime", "milliseconds"},
	{"ptime: .nan", 1, "ptime", "milliseconds"},
	{"mtu: '1400'", 1, "mtu", `the text "1400"`},
	{"mtu: 99999999999999999999", 1, "mtu", "out of range"},
	{"strict: yes", 1, "strict", "true or false"},
	{"limits:\n  bytes: 0", 2, "limits.bytes", "out of range"},
	{"maxptime: 20\nptime: 40", 2, "ptime", "above maxptime"},
	{"codecs: [G719]\nmtu: 100", 2, "mtu", "does not fit"},
	{"codecs:\n- G7221;bitrate=800000", 2, "codecs[0]", "does not fit"},
	{"codecs: [G719;CBR=64000]\nbandwidth:\n  audio: 64", 3, "bandwidth.audio", "too little"},
	{"bandwidth:\n  audio: 64\n  Video: 1", 3, "bandwidth.video", `nearest: "video"`},
	{"bandwidth: {\"\\e[2J\": 1}", 1, `bandwidth.\x1b[2j`, "unknown kind"},
	{"send_bitrates:\n  G719: [33000]", 2, "send_bitrates.g719", "no rate of 33000"},
	{"send_bitrates:\n  G719:\n  - 32k", 3, "send_bitrates.g719[0]", "whole decimal number"},
	{"srtp: true", 1, "srtp", "one of off, optional, required"},
	{"rtcp_mux: requird", 1, "rtcp_mux", `nearest: "required"`},
	{"srtp: optional\nsrtp_suites: []", 2, "srtp_suites", "needs a suite"},
	{"srtp_suites:\n- AEAD_AES_128_GMC", 2, "srtp_suites[0]", `nearest: "AEAD_AES_128_GCM"`},
	{"srtp_suites:\n- AEAD_AES_128_GCM\n- aead_aes_128_gcm", 3, "srtp_suites[1]", "twice"},
	{"feedback:\n- \"nack\\r\\na=inactive\"", 2, "feedback[0]", "want tokens"},
	{"feedback:\n- nack\n- NACK", 3, "feedback[1]", "twice"},
	{"rtcp_bandwidth: {senders: 0}", 1, "rtcp_bandwidth", "both"},
	{"rtcp_bandwidth:\n  senders: 0\n  receivers: -1", 3, "rtcp_bandwidth.receivers", "out of range"},
	{"t38: 1", 1, "t38", "true, false or a mapping"},
	{"t38:\n  version: 5", 2, "t38.version", "want 0 to 4"},
	{"t38:\n  max_bitrate: 9600", 2, "t38", `nearest: "max_bit_rate"`},
	{"t38:\n  max_bit_rate: 144", 2, "t38.max_bit_rate", "2400 to 33600"},
	{"t38:\n  rate_management: localTFC", 2, "t38.rate_management", `nearest: "localTCF"`},
	{"t38:\n  max_datagram: -1", 2, "t38.max_datagram", "out of range"},
	{"quirks:\n- single-codecs", 2, "quirks[0]", `nearest: "single-codec"`},
	{"ice: true", 1, "ice", "one of off, optional, required"},
	{"preset: webrtc\nsrtp: required", 2, "srtp", "both required"},
	{"preset: webrtc\ndtls: off", 2, "dtls", "need DTLS"},
	{"data_channels: 1024", 1, "data_channels", "need DTLS"},
	{"data_channels: true", 1, "data_channels", "or false"},
	{"bundle: true", 1, "bundle", "needs rtcp_mux"},
	{"extensions:\n- 1", 2, "extensions[0]", "want a URI"},
	{"extensions:\n- kind: audio", 2, "extensions[0]", "not a URI"},
	{"extensions:\n- url: urn:a", 2, "extensions[0]", `nearest: "uri"`},
	{"extensions:\n- uri: urn:a\n  kind: vidoe", 3, "extensions[0].kind", `nearest: "video"`},
	{"extensions:\n- urn:a\n- uri: urn:a\n  kind: audio", 3, "extensions[1]", "twice"},
}

func TestBadFiles(t *testing.T) {
	for _, c := range badFiles {
		_, err := policy.Parse([]byte(c.file))
		var refused *policy.Error
		require.ErrorAs(t, err, &refused, c.file)
		assert.Equal(t, c.line, refused.Line, "%q: %v", c.file, err)
		assert.Equal(t, c.key, refused.Key, "%q: %v", c.file, err)
		assert.ErrorContains(t, err, c.text)
	}
}

func TestCostlyFiles(t *testing.T) {
	bomb, keys := "codecs:\n- &a0 PCMU\n", ""
	for i := range 300 {
		bomb += fmt.Sprintf("- &a%d [*a%d, *a%[2]d]\n", i+1, i)
		keys += fmt.Sprintf("  k%d: 1\n", i)
	}
	for want, file := range map[string]string{
		"got a list":         bomb,
		"more than 256 keys": "bandwidth:\n" + keys,
		"limit of 1 MiB":     strings.Repeat("#", 1<<20+1),
		"not valid YAML":     strings.Repeat("[", 20000),
	} {
		_, err := policy.Parse([]byte(file))
		assert.ErrorContains(t, err, want)
	}
}

func TestOptionsOverrideTheFile(t *testing.T) {
	set, err := payload.Builtin().With(payload.Codec{Type: mediatype.Type{
		Name: "MINE", Kinds: []mediatype.Kind{"haptics"}, ClockRates: []uint32{8000}, Bitrates: []int{4000, 8000},
	}})
	require.NoError(t, err)
	file := []byte("preset: sip\ncodecs: [mine]\nsend_bitrates: {MINE: [4000]}\nbandwidth: {haptics: 30}\nmtu: 1400")
	p, err := policy.Parse(file, policy.Using(set), policy.MTU(1200))
	require.NoError(t, err)
	assert.Equal(t, []string{"MINE/8000"}, specsOf(p))
	assert.Equal(t, 1200, p.MTU())

	// A line is blamed only while it is in force.
	file = []byte("codecs: [PCMU]\nptime: 20\nmaxptime: 40\nlimits: {bytes: 1000}")
	for want, opt := range map[string]policy.Option{
		"policy: codecs[0]: ":        policy.Codecs("G791"),
		"policy: limits.bytes: ":     policy.Within(policy.Limits{Bytes: -1}),
		"policy: line 3: maxptime: ": policy.PacketTime(60 * ms),
	} {
		_, err := policy.Parse(file, opt)
		assert.ErrorContains(t, err, want)
	}
}

func TestManual(t *testing.T) {
	block := regexp.MustCompile("(?s)```yaml\n(.*?)```(?:\n\n```text\n(.*?)\n```)?")
	manual := readFile(t, "../docs/policy.md")
	require.Contains(t, manual, "```yaml\n# sip\n")
	for _, snippet := range block.FindAllStringSubmatch(manual, -1) {
		p, err := policy.Parse([]byte(snippet[1]))
		if snippet[2] != "" {
			assert.EqualError(t, err, snippet[2])
			continue
		}
		require.NoError(t, err, snippet[1])
		if strings.HasPrefix(snippet[1], "# sip\n") {
			sip, err := policy.Preset("sip")
			require.NoError(t, err)
			assert.Equal(t, specsOf(sip), specsOf(p))
		}
		if strings.HasPrefix(snippet[1], "# webrtc\n") {
			webrtc, err := policy.Preset("webrtc")
			require.NoError(t, err)
			assert.Equal(t, specsOf(webrtc), specsOf(p))
			assert.Equal(t, slices.Collect(webrtc.Extensions()), slices.Collect(p.Extensions()))
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(readFile(f, "testdata/v1.yaml")))
	for _, c := range badFiles {
		f.Add([]byte(c.file))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := policy.Parse(data)
		if err != nil {
			var refused *policy.Error
			require.ErrorAs(t, err, &refused)
			require.False(t, strings.ContainsFunc(err.Error(), unicode.IsControl), "%q", err)
			require.True(t, refused.Key == "" || refused.Line > 0, "no line: %v", err)
			return
		}
		again, err := p.With(policy.Codecs(specsOf(p)...))
		require.NoError(t, err)
		require.Equal(t, specsOf(p), specsOf(again))
	})
}
