package mediacheck_test

import (
	"fmt"
	"net/netip"
	"time"

	"github.com/sdpneg/sdpneg/internal/mediacheck"
	"github.com/sdpneg/sdpneg/negotiate"
)

func Example() {
	offer, err := negotiate.Parse([]byte("v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\nm=audio 5004 RTP/AVP 0\r\n"))
	if err != nil {
		panic(err)
	}
	w := mediacheck.New(nil)
	w.Offered(time.Time{}, 0, offer)

	pcma := append([]byte{0x80, 8}, make([]byte, 170)...)
	w.Packet(mediacheck.Packet{Number: 7, From: netip.MustParseAddrPort("192.0.2.2:6004"), To: w.Addresses()[0], Data: pcma})
	for _, f := range w.End() {
		fmt.Printf("packet %d: %s (%s)\n", f.Packet, f.Message, f.Cite)
	}
	// Output: packet 7: payload type 8 is sent to 192.0.2.1:5004, and the offer does not list it (RFC 3264 §6.1)
}
