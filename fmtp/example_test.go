package fmtp_test

import (
	"fmt"

	"github.com/sdpneg/sdpneg/fmtp"
)

func Example() {
	params, _ := fmtp.Parse("interleaving=4; int-delay=ABCD1234:60; cbr=50000")

	delays, _, _ := fmtp.G719IntDelay.Get(params)
	fmt.Printf("source %X needs %d ms\n", delays[0].SSRC, delays[0].Milliseconds)

	_, _, err := fmtp.G719CBR.Get(params)
	fmt.Println(err)

	params, _ = fmtp.G719CBR.Set(params, 48000)
	fmt.Println(params)
	// Output:
	// source ABCD1234 needs 60 ms
	// CBR="50000" is not allowed: want a G.719 rate: 32000 to 88000 in steps of 4000, or 96000 to 128000 in steps of 8000
	// interleaving=4;int-delay=ABCD1234:60;CBR=48000
}

func ExampleOneOf() {
	annexB := fmtp.OneOf("annexb", "yes", "no")
	params, _ := fmtp.Parse("AnnexB=NO")
	fmt.Println(annexB.Get(params))
	// Output: no true <nil>
}
