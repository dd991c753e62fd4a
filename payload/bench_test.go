package payload_test

import (
	"fmt"
	"testing"

	"github.com/pion/rtp"
	"github.com/pion/rtp/codecs"

	"github.com/sdpneg/sdpneg/payload"
)

// BenchmarkG711 takes one 20 ms frame to the bytes of its packet.
func BenchmarkG711(b *testing.B) {
	data, wire := fill(1, 160), make([]byte, 1500)
	b.Run("sdpneg", func(b *testing.B) {
		tx := newTx(b, flowOf(pcmu))
		b.ReportAllocs()
		for b.Loop() {
			packets, err := tx.Packetize(payload.Frame{Data: data})
			if err != nil {
				b.Fatal(err)
			}
			if _, err := packets[0].MarshalTo(wire); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("pion", func(b *testing.B) {
		tx := rtp.NewPacketizer(1500, 0, testSSRC, &codecs.G711Payloader{}, rtp.NewRandomSequencer(), 8000)
		b.ReportAllocs()
		for b.Loop() {
			if _, err := tx.Packetize(data, 160)[0].MarshalTo(wire); err != nil {
				b.Fatal(err)
			}
		}
	})
}

// BenchmarkG719Interleaved packs and unpacks one frame. Losing one packet in ten
// keeps the buffer full.
func BenchmarkG719Interleaved(b *testing.B) {
	for _, slots := range []int{10, 100, 1000} {
		b.Run(fmt.Sprintf("buffer=%d", slots), func(b *testing.B) {
			flow := flowOf(g719(fmt.Sprintf(";interleaving=%d", slots), 80*ms))
			tx, rx, frame := newTx(b, flow), newRx(b, flow, payload.MaxBuffered(slots)), media(1, 160)
			b.ReportAllocs()
			for b.Loop() {
				packets, err := tx.Packetize(frame)
				if len(packets) > 0 && packets[0].SequenceNumber%10 != 0 {
					_, err = rx.Depacketize(packets[0])
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
