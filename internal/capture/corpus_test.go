package capture_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// The figures are those of capinfos -c and of tshark -Y sdp.
type tsharkView struct {
	frames int
	sdp    []int
}

func requireAsTshark(t *testing.T, path string, want tsharkView) {
	t.Helper()
	file, err := os.ReadFile(path)
	require.NoError(t, err)
	packets, stats := read(t, file)
	got := tsharkView{frames: stats.Frames}
	for _, p := range packets {
		if bytes.Contains(p.Payload, []byte("\r\n\r\nv=0")) {
			got.sdp = append(got.sdp, p.Number)
		}
	}
	require.Equal(t, want, got)
	require.Zero(t, stats.Unreadable)
}

func TestRealCall(t *testing.T) {
	requireAsTshark(t, "testdata/baresip-call.pcapng", tsharkView{265, []int{1, 4, 176, 178, 181, 184}})
}

func TestCorpus(t *testing.T) {
	corpus := os.Getenv("SDPNEG_CORPUS")
	if corpus == "" {
		t.Skip("SDPNEG_CORPUS is not set")
	}
	for name, want := range map[string]tsharkView{
		"pkts/fragmented_tcp_sip":      {19, []int{8, 11}},
		"sngrep/ipv6frag":              {34, []int{2, 5, 6, 7, 12, 13, 14, 15, 16, 17, 22, 23, 24, 25}},
		"wireshark-wiki/sip-rtp-dvi4":  {866, []int{1, 4, 434, 437}},
		"wireshark-wiki/sip-rtp-g711":  {852, []int{1, 4, 434, 437}},
		"wireshark-wiki/sip-rtp-g726":  {3464, []int{1, 4, 434, 437, 867, 870, 1300, 1303, 1733, 1736, 2166, 2169, 2599, 2602, 3032, 3035}},
		"wireshark-wiki/sip-rtp-g729a": {433, []int{1, 4}},
		"wireshark-wiki/sip-rtp-ilbc":  {292, []int{1, 4}},
		"wireshark-wiki/sip-rtp-opus":  {433, []int{1, 4}},
	} {
		t.Run(name, func(t *testing.T) { requireAsTshark(t, filepath.Join(corpus, "pcap", name+".pcap"), want) })
	}
}
