package payload_test

import (
	"fmt"
	"log"
	"math/rand/v2"
	"testing"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
)

func ExampleNewPayloader() {
	g729, err := mediatype.Builtin().Parse("G729;annexb=no")
	if err != nil {
		log.Fatal(err)
	}
	flow := payload.Flow{Formats: []payload.Format{{Mapping: mediatype.Mapping{PayloadType: 18, Format: g729}}}}
	payloader, err := payload.NewPayloader(flow, 18)
	if err != nil {
		log.Fatal(err)
	}
	packetizer := rtp.NewPacketizer(1200, 18, 0xCAFE, payloader, rtp.NewFixedSequencer(1), g729.ClockRate)

	speech, comfortNoise := make([]byte, 20), make([]byte, 2)
	for _, p := range packetizer.Packetize(speech, 160) {
		p.Marker = false // pion sets it in every call
		fmt.Println("packet", p.SequenceNumber, "has", len(p.Payload), "octets")
	}
	if len(packetizer.Packetize(comfortNoise, 80)) == 0 {
		fmt.Println(payloader.Err())
	}
	// Output:
	// packet 1 has 20 octets
	// payload: over a limit: G729 has annexb=no, which forbids SID frames (RFC 7261 §3.1)
}

func TestPayloaderAgreesWithPacketizer(t *testing.T) {
	for _, c := range formatCases {
		payloader, err := payload.NewPayloader(c.flow, c.flow.Formats[0].PayloadType)
		if err != nil {
			require.ErrorIs(t, err, payload.ErrNoPacketizer, c.name)
			continue
		}
		var want, got [][]byte
		for _, f := range c.frames(rand.New(rand.NewPCG(1, 1)), 20) {
			if f.Kind != payload.Media {
				continue
			}
			for _, p := range sendAll(t, newTx(t, c.flow), f) {
				want = append(want, p.Payload)
			}
			got = append(got, payloader.Payload(1460, f.Data)...)
			require.NoError(t, payloader.Err(), c.name)
		}
		require.Equal(t, want, got, c.name)
	}
}

func TestPayloaderLimits(t *testing.T) {
	f := format(3, "GSM", 20*ms)
	f.MaxPacketTime = 60 * ms
	payloader, err := payload.NewPayloader(flowOf(f), 3)
	require.NoError(t, err)
	frames := func(n int) []byte { return fill(0xD0, 33*n) }
	for _, mtu := range []uint16{0, 32} {
		require.Nil(t, payloader.Payload(mtu, frames(1)))
		requireRefusal(t, payloader.Err(), payload.ErrLimit, "")
	}
	require.Equal(t, [][]byte{frames(2), frames(1)}, payloader.Payload(98, frames(3)))
	require.Equal(t, [][]byte{frames(3), frames(1)}, payloader.Payload(1200, frames(4)))
	require.NoError(t, payloader.Err())
}

func TestPayloaderFormats(t *testing.T) {
	for _, spec := range []string{"PCMU", "G722", "G7221/16000;bitrate=24000", "G723", "G729", "VDVI", "L16/48000/2", "opus", "iLBC"} {
		_, err := payload.NewPayloader(flowOf(format(96, spec, 0)), 96)
		require.NoError(t, err, spec)
	}
	for _, spec := range []string{"G719", "GSM-HR-08", "AMR", "QCELP", "MPA", "CN/8000", "red/8000", "telephone-event/8000", "H261"} {
		_, err := payload.NewPayloader(flowOf(format(96, spec, 0)), 96)
		require.ErrorIs(t, err, payload.ErrNoPacketizer, spec)
	}
}
