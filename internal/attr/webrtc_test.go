package attr_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/internal/attr"
)

func ExampleParseSimulcast() {
	fmt.Println(attr.ParseSimulcast("send 1;~2,3 recv 4"))
	// Output: {[[1] [2 3]] [[4]]} true
}

func ExampleParseRID() {
	fmt.Println(attr.ParseRID("h send pt=96,97;max-width=1280"))
	// Output: {h true [96 97] [max-width=1280]} true
}

func grammar[T any](t *testing.T, parse func(string) (T, bool), legal, illegal []string) {
	t.Helper()
	for _, value := range slices.Concat(legal, illegal) {
		_, ok := parse(value)
		assert.Equal(t, slices.Contains(legal, value), ok, "%q", value)
	}
}

// RFC 8839 §5.1, §5.4.
func TestICEGrammars(t *testing.T) {
	grammar(t, attr.ParseCandidate,
		[]string{"2 1 UDP 1694498815 192.0.2.3 45664 typ srflx raddr 203.0.113.141 rport 8998", "a+/ 256 tcp 1 x.local 9 typ host"},
		[]string{"", "1 0 udp 1 ::1 9 typ host", "1 1 udp 1 ::1 65536 typ host", "1 1 udp 1 ::1 9 type host", "1 1 udp 1 ::1 9 typ host raddr", "- 1 udp 1 ::1 9 typ host"})
	for size, want := range map[int][2]bool{3: {}, 4: {true}, 21: {true}, 22: {true, true}, 256: {true, true}, 257: {}} {
		text := strings.Repeat("a", size)
		assert.Equal(t, want, [2]bool{attr.IsUfrag(text), attr.IsPassword(text)}, size)
	}
}

// RFC 8122 §5, RFC 4145 §4.
func TestDTLSGrammars(t *testing.T) {
	twenty := strings.Repeat("aB:", 19) + "0F"
	grammar(t, attr.ParseFingerprint, []string{"SHA-1 " + twenty, "other 00"}, []string{"", "sha-1", "sha-256 " + twenty, "other 0G", "other 00:", "other 00-11"})
	grammar(t, attr.ParseSetup, []string{"active", "PASSIVE", "actpass", "holdconn"}, []string{"", "both"})
}

// RFC 8285 §8.
func TestParseExtMap(t *testing.T) {
	grammar(t, attr.ParseExtMap, []string{"1 urn:x", "255/sendonly urn:x vad=on", "4096 urn:x", "4351 urn:x"},
		[]string{"", "1", "0 urn:x", "257 urn:x", "4095 urn:x", "4352 urn:x", "1/ urn:x", "1/up urn:x"})
}

// RFC 8851 §10, RFC 8853 §5.1.
func TestSimulcastGrammars(t *testing.T) {
	grammar(t, attr.ParseRID, []string{"a-_1 recv", "1 send max-fps=30"}, []string{"", "a", "a.b send", "a SEND", "a send pt=", "a send pt=128"})
	grammar(t, attr.ParseSimulcast, []string{"recv a", "recv a send b"}, []string{"", "send", "send a send b", "send a;", "send ~~a", "both a"})
}

// RFC 5576 §4, RFC 8830 §2.
func TestSourceGrammars(t *testing.T) {
	grammar(t, attr.ParseSSRC, []string{"4294967295 cname:a:b", "0 flag"}, []string{"", "1", "4294967296 cname:a"})
	grammar(t, func(v string) ([]uint32, bool) { _, ids, ok := attr.ParseSSRCGroup(v); return ids, ok }, []string{"FID 1 2"}, []string{"", "FID 1 x"})
	grammar(t, func(v string) (string, bool) { s, _, ok := attr.ParseMSID(v); return s, ok }, []string{"-", "{a} {b}"}, []string{"", "a b c", strings.Repeat("a", 65)})
}

func FuzzWebRTCAttributes(f *testing.F) {
	for _, seed := range []string{"x 00:FF", "1 1 udp 1 ::1 9 typ host", "1/sendonly urn:x", "h send pt=96;a=1", "send a,~b;c", "1 cname:x", "FID 1 2", "active"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, value string) {
		var names []string // that may be written back
		if p, ok := attr.ParseFingerprint(value); ok {
			require.Len(t, p.Digest(), (len(p.Hex)+1)/3)
		}
		if c, ok := attr.ParseCandidate(value); ok {
			require.Positive(t, c.Component)
		}
		if e, ok := attr.ParseExtMap(value); ok {
			require.Positive(t, e.ID)
		}
		if r, ok := attr.ParseRID(value); ok {
			names = append(names, r.ID)
		}
		if s, ok := attr.ParseSimulcast(value); ok {
			names = append(names, slices.Concat(slices.Concat(s.Send, s.Receive)...)...)
		}
		if s, ok := attr.ParseSSRC(value); ok {
			names = append(names, s.Name)
		}
		if semantics, _, ok := attr.ParseSSRCGroup(value); ok {
			names = append(names, semantics)
		}
		if stream, track, ok := attr.ParseMSID(value); ok {
			names = append(names, stream+track)
		}
		if s, ok := attr.ParseSetup(value); ok {
			names = append(names, string(s))
		}
		for _, name := range names {
			require.Regexp(t, `^[!-~]+$`, name)
		}
	})
}
