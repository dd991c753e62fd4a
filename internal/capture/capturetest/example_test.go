package capturetest_test

import (
	"fmt"

	"github.com/sdpneg/sdpneg/internal/capture/capturetest"
)

func Example() {
	file := capturetest.New()
	file.UDP("192.0.2.1:5060", "192.0.2.2:5060", []byte("ping"))
	// The file, record, Ethernet, IP and UDP headers take 24+16+14+20+8 octets.
	fmt.Printf("%s\n", file.Bytes()[82:])
	// Output: ping
}
