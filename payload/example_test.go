package payload_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
)

// exampleFlow stands in for the flow of a negotiated stream.
func exampleFlow(spec string) payload.Flow {
	f, err := mediatype.Builtin().Parse(spec)
	if err != nil {
		log.Fatal(err)
	}
	return payload.Flow{Formats: []payload.Format{{Mapping: mediatype.Mapping{PayloadType: 96, Format: f}}}}
}

// A redundant copy makes up for a lost packet.
func Example() {
	flow := exampleFlow("G719/48000;max-red=20")
	tx, err := payload.NewPacketizer(flow, payload.StartAt(1, 0))
	if err != nil {
		log.Fatal(err)
	}
	if err := tx.SetRedundancy(1); err != nil {
		log.Fatal(err)
	}
	rx, err := payload.NewDepacketizer(flow)
	if err != nil {
		log.Fatal(err)
	}
	for range 3 {
		packets, err := tx.Packetize(payload.Frame{Data: make([]byte, 80)})
		if err != nil {
			log.Fatal(err)
		}
		for _, p := range packets {
			if p.SequenceNumber == 2 {
				continue // lost on the way
			}
			frames, err := rx.Depacketize(p)
			if err != nil {
				log.Fatal(err)
			}
			for _, f := range frames {
				fmt.Printf("packet %d: %v at %d\n", p.SequenceNumber, f.Kind, f.Timestamp)
			}
		}
	}
	// Output:
	// packet 1: media at 0
	// packet 3: media at 960
	// packet 3: media at 1920
}

func ExampleError() {
	tx, err := payload.NewPacketizer(exampleFlow("G719/48000;CBR=64000"))
	if err != nil {
		log.Fatal(err)
	}
	_, err = tx.Packetize(payload.Frame{Data: make([]byte, 80)})
	fmt.Println(errors.Is(err, payload.ErrLimit))
	fmt.Println(err)
	// Output:
	// true
	// payload: over a limit: a frame at 32000 bit/s, and CBR is 64000 (RFC 5404 §7.1)
}
