package dialog_test

import (
	"fmt"
	"log"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/internal/dialog"
	"github.com/sdpneg/sdpneg/internal/sip"
)

func Example() {
	checker, err := conformance.New()
	if err != nil {
		log.Fatal(err)
	}
	tracker := dialog.New(checker, func(conformance.Finding) {}, func(e dialog.Exchange) { fmt.Println(e.OfferIn, e.Status) })
	offer := []sip.Body{{Data: []byte("v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nt=0 0\r\n")}}
	tracker.Message(dialog.Sighting{}, &sip.Message{Method: "INVITE", CallID: "1", CSeqMethod: "INVITE", Bodies: offer})
	tracker.Message(dialog.Sighting{}, &sip.Message{Status: 488, CallID: "1", CSeqMethod: "INVITE"})
	tracker.End()
	// Output: INVITE 488
}
