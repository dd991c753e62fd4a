package media

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// GStreamer has no QCELP payloader, but its depayloader splits bundles and undoes interleaving.
func TestGStreamerReadsQCELP(t *testing.T) {
	sizes := []int{1, 4, 8, 17, 35} // by the rate octet (RFC 2658 §3.2)
	var frames [][]byte
	for i, bits := range slices.Collect(slices.Chunk(noise(72*35), 35)) {
		rate := i % len(sizes)
		bits[sizes[rate]-1] &= 0xc0 // padding is sent as zero
		frames = append(frames, append([]byte{byte(rate)}, bits[1:sizes[rate]]...))
	}
	for _, shape := range []struct{ bundle, interleave int }{{1, 0}, {4, 0}, {2, 1}, {4, 2}, {3, 5}} {
		t.Run(fmt.Sprintf("bundle %d interleave %d", shape.bundle, shape.interleave), func(t *testing.T) {
			codec, err := payload.InterleavedQCELP(shape.interleave)
			require.NoError(t, err)
			codecs, err := payload.Builtin().With(codec)
			require.NoError(t, err)
			c := dial(t, policy.Using(codecs), policy.Codecs("QCELP"), policy.PacketTime(time.Duration(shape.bundle)*20*time.Millisecond))

			packets := send(t, c.packetizer(t), asFrames(frames))
			require.Equal(t, len(frames)/shape.bundle, len(packets))
			require.EqualValues(t, shape.interleave, packets[0].Payload[0]>>3)
			got, _ := gstReceive(t, c.format(t, "QCELP"), packets, "rtpqcelpdepay")
			requireSameMedia(t, frames, got, true)
		})
	}
}
