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

var benchNames = []string{"sip", "room", "webrtc"}

func benchOffer(tb testing.TB, name string) []byte {
	tb.Helper()
	data, err := os.ReadFile("testdata/bench/" + name + ".sdp")
	require.NoError(tb, err)
	return data
}

// benchAnswerer returns the job for one offer: bytes to bytes, in a new session, with the policy built once.
func benchAnswerer(tb testing.TB, name string) func(body []byte) (*negotiate.Session, []byte) {
	tb.Helper()
	pol, err := policy.New(policy.Codecs("G719", "G7221/16000;bitrate=32000", "G7221/32000;bitrate=48000", "G722", "PCMU", "PCMA", "telephone-event"))
	require.NoError(tb, err)
	host := []negotiate.Option{negotiate.At(netip.MustParseAddrPort("192.0.2.20:6004"))}
	if name == "webrtc" {
		pol, err = policy.Preset("webrtc")
		require.NoError(tb, err)
		host = append(host, fuzzCertificate, negotiate.LocalICE(negotiate.ICEAgent{Ufrag: "host", Password: negotiate.Secret("0123456789abcdefghijklmn")}))
	}
	return func(body []byte) (*negotiate.Session, []byte) {
		offer, err := negotiate.Parse(body)
		if err != nil {
			tb.Fatal(err)
		}
		session := negotiate.NewSession(pol, host...)
		answer, err := session.Answer(offer)
		if err != nil {
			tb.Fatal(err)
		}
		return session, answer.Bytes()
	}
}

func BenchmarkAnswer(b *testing.B) {
	for _, name := range benchNames {
		body, answer := benchOffer(b, name), benchAnswerer(b, name)
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				answer(body)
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
