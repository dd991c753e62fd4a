package policy_test

import (
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/sdpneg/sdpneg/policy"
)

func ExampleNew() {
	pol, err := policy.New(policy.Codecs("g719;interleaving=8", "PCMU"), policy.PacketTime(40*time.Millisecond))
	if err != nil {
		log.Fatal(err)
	}
	for format := range pol.Formats() {
		fmt.Println(format)
	}
	// Output:
	// G719/48000;interleaving=8
	// PCMU/8000
}

func ExamplePolicy_With() {
	talking, err := policy.Preset("sip")
	if err != nil {
		log.Fatal(err)
	}
	holding, err := talking.With(policy.Want(policy.SendOnly))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(talking.Direction(), holding.Direction())
	// Output: sendrecv sendonly
}

func ExampleParse() {
	pol, err := policy.Parse([]byte("codecs: [G719, PCMA]\nsend_bitrates: {G719: [32000, 64000]}\n"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(pol.SendBitrates("G719"))
	// Output: [32000 64000]
}

func ExampleError() {
	_, err := policy.Parse([]byte("codecs: [G719]\nmaxptime: 10\n"))
	var refused *policy.Error
	if errors.As(err, &refused) {
		fmt.Println(refused.Line, refused.Key)
		fmt.Println(refused.Err)
	}
	// Output:
	// 2 maxptime
	// a packet of G719 lasts at least 20ms, and maxptime is 10ms (RFC 8866 §6.5)
}
