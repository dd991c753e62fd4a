package conformance_test

import (
	"fmt"
	"log"

	"github.com/sdpneg/sdpneg/conformance"
)

const (
	alice = "v=0\r\no=alice 1 1 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\n"
	bob   = "v=0\r\no=bob 2 1 IN IP4 192.0.2.2\r\ns=-\r\nc=IN IP4 192.0.2.2\r\nt=0 0\r\n"
)

// A SIP stack asserts on its own SDP. In a test, the last step is t.Error(err).
func Example() {
	offer := []byte(alice + "m=audio 5004 RTP/AVP 0\r\n")
	answer := []byte(bob + "m=audio 6004 RTP/AVP 8\r\n")

	if err := conformance.Check(offer, answer); err != nil {
		fmt.Println(err)
	}
	// Output: answer 1:6: error: none of the formats "8" is a usable one from the offer (RFC 3264 §6.1) [answer-no-common-format]
}

func ExampleChecker_Description() {
	ours := alice + "m=audio 5004 RTP/AVP 9\r\na=rtpmap:9 G722/16000\r\n"

	checker, err := conformance.New(conformance.WarningsFatal(), conformance.Disable("hold-address"))
	if err != nil {
		log.Fatal(err)
	}
	report, err := checker.Description(conformance.Source{File: "offer", SDP: []byte(ours)})
	if err != nil {
		log.Fatal(err)
	}
	if err := report.Err(); err != nil {
		fmt.Println(err)
	}
	// Output: offer:7: error: G722 has no RTP clock of 16000: want 8000 (RFC 3551 §4.5.2) [format-clock]
}

func ExampleChecker_Dialog() {
	checker, err := conformance.New()
	if err != nil {
		log.Fatal(err)
	}
	report, err := checker.Dialog(
		conformance.Source{SDP: []byte(alice + "m=audio 5004 RTP/AVP 0\r\na=sendonly\r\n")},
		conformance.Source{SDP: []byte(bob + "m=audio 6004 RTP/AVP 0\r\na=sendrecv\r\n")},
	)
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range report.Findings {
		fmt.Printf("the %s breaks %s: %s against %s\n%s\n", f.Side, f.Cite, f.Text, f.Related.Text, f.Fix)
	}
	// Output:
	// the answerer breaks RFC 3264 §6.1: a=sendrecv against a=sendonly
	// Answer sendonly with recvonly, recvonly with sendonly, or either with inactive.
}
