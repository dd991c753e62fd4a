package negotiate_test

import (
	"errors"
	"fmt"
	"log"
	"net/netip"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

const roomOffer = `v=0
o=- 7 7 IN IP4 192.0.2.10
s=-
c=IN IP4 192.0.2.10
t=0 0
m=audio 5004 RTP/AVP 97 8
a=rtpmap:97 G7221/32000
a=fmtp:97 bitrate=48000
`

// must stands in for the error handling of a real program.
func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func Example() {
	pol := must(policy.New(policy.Codecs("G7221/32000;bitrate=48000", "PCMU")))
	session := negotiate.NewSession(pol, negotiate.At(netip.MustParseAddrPort("192.0.2.20:6004")))

	answer := must(session.Answer(must(negotiate.Parse([]byte(roomOffer)))))
	fmt.Println(answer.Pion().MediaDescriptions[0].MediaName)

	audio := session.Streams()[0]
	fmt.Println("dropped", audio.Dropped[0])

	tx := must(audio.NewPacketizer())
	for _, packet := range must(tx.Packetize(payload.Frame{Data: make([]byte, 120)})) {
		fmt.Println("send payload type", packet.PayloadType, "to", audio.Peer)
	}
	// Output:
	// audio 6004 RTP/AVP 97
	// dropped 8 PCMA/8000: the policy does not list it
	// send payload type 97 to 192.0.2.10:5004
}

func ExampleSession_Offer() {
	alice := negotiate.NewSession(must(policy.New(policy.Codecs("G722", "PCMU"))), negotiate.At(netip.MustParseAddrPort("192.0.2.10:5004")))
	bob := negotiate.NewSession(must(policy.New(policy.Codecs("PCMU"))), negotiate.At(netip.MustParseAddrPort("192.0.2.20:6004")))

	answer := must(bob.Answer(must(alice.Offer())))
	if err := alice.Accept(answer); err != nil {
		log.Fatal(err)
	}
	audio := alice.Streams()[0]
	fmt.Println(audio.Direction, audio.Send.Formats[0].Name, audio.Peer)
	// Output: sendrecv PCMU 192.0.2.20:6004
}

// A SIP stack picks its response from the kind of error.
func ExampleError() {
	session := negotiate.NewSession(must(policy.New(policy.Codecs("PCMU"))), negotiate.At(netip.MustParseAddrPort("192.0.2.20:6004")))

	switch _, err := session.Answer(must(negotiate.Parse([]byte(roomOffer)))); {
	case errors.Is(err, negotiate.ErrOfferPending):
		fmt.Println(491, err)
	case errors.Is(err, negotiate.ErrNotAcceptable):
		fmt.Println(488, err)
	}
	// Output: 488 not acceptable: line 6: no stream is usable: audio: there is no codec in common (RFC 3264 §6.1)
}

// The host opens a socket only for the streams that are accepted.
func ExampleOnSection() {
	session := negotiate.NewSession(must(policy.New(policy.Codecs("PCMA"))), negotiate.OnSection(func(s *negotiate.Section) error {
		s.Address = negotiate.Address{IP: netip.MustParseAddr("192.0.2.20"), Port: 40000}
		s.Direction = policy.RecvOnly
		return nil
	}))
	must(session.Answer(must(negotiate.Parse([]byte(roomOffer)))))
	audio := session.Streams()[0]
	fmt.Println(audio.Direction, audio.Local)
	// Output: recvonly 192.0.2.20:40000
}

func ExampleRestore() {
	pol := must(policy.New(policy.Codecs("PCMA")))
	session := negotiate.NewSession(pol, negotiate.At(netip.MustParseAddrPort("192.0.2.20:6004")))
	must(session.Offer())
	saved := must(session.Save())

	elsewhere := must(negotiate.Restore(pol, saved))
	fmt.Println(elsewhere.Pending().Pion().MediaDescriptions[0].MediaName)
	// Output: audio 6004 RTP/AVP 8
}

func ExampleJoin() {
	listener := must(policy.New(policy.Codecs("PCMA"), policy.Want(policy.RecvOnly)))
	audio := must(negotiate.Join(listener, must(negotiate.Parse([]byte(roomOffer)))))[0]
	fmt.Println(audio.Direction, audio.Receive.Formats[0].Name)
	// Output: recvonly PCMA
}
