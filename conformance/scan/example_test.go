package scan_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/conformance/scan"
)

func ExampleRead() {
	const console = `{"type":"offer","sdp":"v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\nm=audio 5004 RTP/AVP 0\r\na=sendonly\r\n"}
{"type":"answer","sdp":"v=0\r\no=- 2 1 IN IP4 192.0.2.2\r\ns=-\r\nc=IN IP4 192.0.2.2\r\nt=0 0\r\nm=audio 5004 RTP/AVP 0\r\na=sendonly\r\n"}`

	checker, err := conformance.New()
	if err != nil {
		log.Fatal(err)
	}
	summary, err := scan.Read(checker, "console.log", strings.NewReader(console), scan.Handler{
		Finding: func(f conformance.Finding) { fmt.Println(f.Severity, f.Side, f.Text, f.Cite) },
	})
	fmt.Println(summary.Descriptions, err)
	// Output:
	// error answerer a=sendonly RFC 3264 §6.1
	// 2 <nil>
}
