package mediatype_test

import (
	"fmt"
	"strings"
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
)

func Example() {
	types := mediatype.Builtin()
	local, _ := types.Parse("G719;interleaving=8")

	params, _ := fmtp.Parse("interleaving=4; CBR=64000; x-vendor=1")
	offered := types.Format("g719", 48000, 0, params)
	fmt.Println(offered.Validate(), local.Same(offered))

	answered, _ := local.Answer(offered, mediatype.Side{Sends: true, Receives: true, SSRC: 0xABCD1234})
	fmt.Println("answer:", answered)

	sent := mediatype.Pair{Offered: offered, Answered: answered}.AnswererSends()
	plan, _ := sent.Plan(mediatype.Path{PacketTime: 50 * time.Millisecond})
	fmt.Println("send:", plan.PacketTime, plan.Bitrates)
	// Output:
	// <nil> true
	// answer: G719/48000;interleaving=8;int-delay=ABCD1234:80;max-red=0
	// send: 40ms [64000]
}

func ExampleSet_ParseMediaType() {
	m, _ := mediatype.Builtin().ParseMediaType("audio/G719; channels=2; interleaving=4; ptime=40")
	fmt.Println(strings.Join(m.Lines(97), "\n"))
	// Output:
	// a=rtpmap:97 G719/48000/2
	// a=fmtp:97 interleaving=4
	// a=ptime:40
}

func ExampleSet_With() {
	types, _ := mediatype.Builtin().With(mediatype.Type{
		Name: "X-acme", Kinds: []mediatype.Kind{mediatype.Audio}, ClockRates: []uint32{16000},
		Params: []mediatype.Param{{Grammar: fmtp.Int("mode", 1, 3), Role: mediatype.Identity, Default: "1"}},
	})
	plain, _ := types.Parse("X-acme")
	first, _ := types.Parse("X-acme;mode=1")
	second, _ := types.Parse("X-acme;mode=2")
	fmt.Println(plain.Same(first), plain.Same(second))
	// Output: true false
}
