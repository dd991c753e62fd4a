package negotiate_test

import (
	"fmt"
	"net/netip"
	"os"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/pion/sdp/v3"
	"github.com/stretchr/testify/assert"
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

// BenchmarkStreams reads the result of an answer, which a host does once for each exchange.
func BenchmarkStreams(b *testing.B) {
	for _, name := range benchNames {
		session, _ := benchAnswerer(b, name)(benchOffer(b, name))
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				session.Streams()
			}
		})
	}
}

// BenchmarkParallel answers the SIP offer in one goroutine, and in two that share the policy.
func BenchmarkParallel(b *testing.B) {
	body, answer := benchOffer(b, "sip"), benchAnswerer(b, "sip")
	for _, goroutines := range []int{1, 2} {
		b.Run(strconv.Itoa(goroutines), func(b *testing.B) {
			var group sync.WaitGroup
			for range goroutines {
				group.Go(func() {
					for range b.N / goroutines {
						answer(body)
					}
				})
			}
			group.Wait()
		})
	}
}

// scaledOffer has that many sections, each with that many formats that the policy answers.
func scaledOffer(sections, formats int) []byte {
	const head = "v=0\r\no=- 1 1 IN IP4 192.0.2.10\r\ns=-\r\nc=IN IP4 192.0.2.10\r\nt=0 0\r\n"
	var numbers, maps strings.Builder
	for i := range formats {
		number := 127 - i
		if number <= 76 {
			number -= 5 // past the reserved ones
		}
		fmt.Fprintf(&numbers, " %d", number)
		fmt.Fprintf(&maps, "a=rtpmap:%d G7221/16000\r\na=fmtp:%d bitrate=32000\r\n", number, number)
	}
	body := []byte(head)
	for i := range sections {
		body = fmt.Appendf(body, "m=audio %d RTP/AVP%s\r\n%s", 10000+2*i, &numbers, &maps)
	}
	return body
}

func BenchmarkScale(b *testing.B) {
	answer := benchAnswerer(b, "sip")
	for _, c := range []struct {
		name              string
		sections, formats int
	}{{"sections/20", 20, 4}, {"sections/200", 200, 4}, {"formats/9", 1, 9}, {"formats/90", 1, 90}} {
		body := scaledOffer(c.sections, c.formats)
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				answer(body)
			}
		})
	}
}

// heapPerSession returns the octets of heap that each of n established SIP sessions keeps alive.
func heapPerSession(tb testing.TB, n int) float64 {
	tb.Helper()
	live := func() uint64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // the second empties the pools
		runtime.ReadMemStats(&stats)
		return stats.HeapAlloc
	}
	body, answer := benchOffer(tb, "sip"), benchAnswerer(tb, "sip")
	sessions := make([]*negotiate.Session, n)
	before := live()
	for i := range sessions {
		sessions[i], _ = answer(body)
	}
	after := live()
	runtime.KeepAlive(sessions)
	return (float64(after) - float64(before)) / float64(n)
}

func BenchmarkSessionHeap(b *testing.B) {
	for b.Loop() {
		b.ReportMetric(heapPerSession(b, 100_000), "B/session")
	}
}

func TestAnEstablishedSessionIsSmall(t *testing.T) {
	require.Less(t, heapPerSession(t, 2000), 4096.0)
}

func TestAnsweringSIPAllocatesLittle(t *testing.T) {
	for _, name := range []string{"sip", "room"} {
		body, answer := benchOffer(t, name), benchAnswerer(t, name)
		require.LessOrEqual(t, testing.AllocsPerRun(200, func() { answer(body) }), 25.0, name)
	}
}

// Steps share their scratch memory, so none may leave a trace in another's answer.
func TestConcurrentAnswersAreTheSame(t *testing.T) {
	var group sync.WaitGroup
	identifiers := regexp.MustCompile(`(?m)^(o=|a=(ssrc|msid)).*$`)
	for _, name := range benchNames {
		body, answer := benchOffer(t, name), benchAnswerer(t, name)
		first, want := answer(body)
		group.Go(func() {
			for range 50 {
				_, got := answer(body)
				assert.Equal(t, identifiers.ReplaceAll(want, nil), identifiers.ReplaceAll(got, nil))
			}
			ours, _ := first.Descriptions()
			assert.Equal(t, want, ours.Bytes())
		})
	}
	group.Wait()
}
