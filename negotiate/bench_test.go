package negotiate_test

import (
	"net/netip"
	"os"
	"testing"

	"github.com/pion/sdp/v3"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

var benchNames = []string{"sip", "room"}

func benchOffer(tb testing.TB, name string) []byte {
	tb.Helper()
	data, err := os.ReadFile("testdata/bench/" + name + ".sdp")
	require.NoError(tb, err)
	return data
}

func benchPolicy(tb testing.TB) *policy.Policy {
	tb.Helper()
	pol, err := policy.New(policy.Codecs("G719", "G7221/16000;bitrate=32000", "G7221/32000;bitrate=48000", "G722", "PCMU", "PCMA", "telephone-event"))
	require.NoError(tb, err)
	return pol
}

// BenchmarkAnswer is offer bytes to answer bytes, in a new session each time.
func BenchmarkAnswer(b *testing.B) {
	pol, address := benchPolicy(b), netip.MustParseAddrPort("192.0.2.20:6004")
	for _, name := range benchNames {
		body := benchOffer(b, name)
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				offer, err := negotiate.Parse(body)
				if err != nil {
					b.Fatal(err)
				}
				answer, err := negotiate.NewSession(pol, negotiate.At(address)).Answer(offer)
				if err != nil {
					b.Fatal(err)
				}
				answer.Bytes()
			}
		})
	}
}

// BenchmarkPionRoundTrip is the unit: pion/sdp reading and writing the same offer, with no negotiation.
func BenchmarkPionRoundTrip(b *testing.B) {
	for _, name := range benchNames {
		body := benchOffer(b, name)
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				var sd sdp.SessionDescription
				if err := sd.Unmarshal(body); err != nil {
					b.Fatal(err)
				}
				if _, err := sd.Marshal(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
