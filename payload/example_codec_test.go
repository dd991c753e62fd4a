package payload_test

import (
	"fmt"
	"log"
	"net/netip"
	"time"

	"github.com/pion/rtp"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// chirpSize is a typed parameter: the largest frame, in octets, that a receiver takes.
var chirpSize = fmtp.Int("max-size", 1, 200)

// chirp packs and unpacks a made-up codec with one frame of 20 ms a packet.
type chirp struct{ maxSize int }

func (c chirp) Check(f payload.Frame) (ticks uint32, err error) {
	if len(f.Data) > c.maxSize {
		return 0, &payload.Error{Err: payload.ErrLimit, Detail: fmt.Sprintf("%d octets, and max-size is %d", len(f.Data), c.maxSize)}
	}
	return 160, nil
}

func (chirp) Pack(out *payload.Output, f payload.Frame) {
	copy(out.Add(f.Timestamp, f.Talkspurt, len(f.Data)), f.Data)
}

func (chirp) Flush(*payload.Output) {}

func (chirp) Unpack(dst []payload.Frame, p *rtp.Packet) ([]payload.Frame, error) {
	return append(dst, payload.Frame{
		Data: p.Payload, Duration: 20 * time.Millisecond,
		Timestamp: p.Timestamp, PayloadType: p.PayloadType, Talkspurt: p.Marker,
	}), nil
}

// orExit stands in for the error handling of a real program.
func orExit[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// A codec of your own is negotiated and carried like a built-in one.
func ExampleCodecs_With() {
	codecs := orExit(payload.Builtin().With(payload.Codec{
		Type: mediatype.Type{
			Name: "x-chirp", Kinds: []mediatype.Kind{mediatype.Audio},
			ClockRates: []uint32{8000}, FrameTime: 20 * time.Millisecond,
			// The role is the whole offer/answer rule: each side's value binds the other's sender.
			Params: []mediatype.Param{{Grammar: chirpSize, Role: mediatype.Receiver, Default: "200"}},
		},
		NewPacker: func(s payload.Setup) (payload.Packer, error) {
			size, _, err := chirpSize.Get(s.Params)
			return chirp{size}, err
		},
		NewUnpacker: func(payload.Setup) (payload.Unpacker, error) { return chirp{}, nil },
	}))
	session := func(spec, address string) *negotiate.Session {
		pol := orExit(policy.New(policy.Using(codecs), policy.Codecs(spec)))
		return negotiate.NewSession(pol, negotiate.At(netip.MustParseAddrPort(address)))
	}
	alice, bob := session("x-chirp", "192.0.2.10:5004"), session("x-chirp;max-size=8", "192.0.2.20:6004")
	if err := alice.Accept(orExit(bob.Answer(orExit(alice.Offer())))); err != nil {
		log.Fatal(err)
	}

	tx, rx := orExit(alice.Streams()[0].NewPacketizer()), orExit(bob.Streams()[0].NewDepacketizer())
	fmt.Println("sending", tx.Format().Format)
	for _, packet := range orExit(tx.Packetize(payload.Frame{Data: []byte("tweet")})) {
		for _, frame := range orExit(rx.Depacketize(packet)) {
			fmt.Printf("received %q, %v\n", frame.Data, frame.Duration)
		}
	}
	_, err := tx.Packetize(payload.Frame{Data: []byte("tweet tweet")})
	fmt.Println(err)
	// Output:
	// sending x-chirp/8000;max-size=8
	// received "tweet", 20ms
	// payload: over a limit: 11 octets, and max-size is 8
}
