package agents

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

const g719Ticks = 960 // 20 ms at 48 kHz

func TestInterleavedStereoG719(t *testing.T) {
	policy, err := filepath.Abs("testdata/g719.yaml")
	require.NoError(t, err)

	// Two channels at 32, 48 and 64 kbit/s, so that packets have one ToC entry or several.
	sizes := []int{160, 160, 160, 160, 160, 240, 320}
	for _, s := range converse(t, "G719/48000/2", sizes, "-policy", policy) {
		first := slices.MinFunc(s.packets, func(a, b packet) int { return int(int32(a.timestamp - b.timestamp)) })
		var order []int
		var fullest int
		for _, p := range s.packets {
			blocks := readG719(t, p.payload)
			fullest = max(fullest, len(blocks))
			n := int(p.timestamp-first.timestamp) / g719Ticks
			for i, b := range blocks {
				if i > 0 {
					require.Positive(t, b.displacement, "neighbours share a packet")
					n += b.displacement + 1
				}
				require.Less(t, n, len(s.frames))
				require.Equal(t, s.frames[n], b.data, "frame %d", n)
				order = append(order, n)
			}
		}
		t.Logf("frames in the order sent: %v", order)
		require.Equal(t, 3, fullest, "frames in 60 ms")
		require.False(t, slices.IsSorted(order), "frames went in their own order")
		require.Len(t, order, len(s.frames))
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(order))), len(s.frames), "each frame goes once")
	}
}

type frameBlock struct {
	displacement int
	data         []byte
}

// readG719 takes apart an interleaved stereo payload (RFC 5404 §5.2.1, §5.4).
func readG719(t *testing.T, payload []byte) []frameBlock {
	t.Helper()
	var blocks []frameBlock
	for follows := true; follows; {
		follows = payload[0]&0x80 != 0
		length, count := int(payload[0]>>2&0x1f), int(payload[1])
		require.Contains(t, []int{8, 12, 16}, length, "L of 32, 48 or 64 kbit/s")
		for i := range count {
			displacement := payload[2+i/2] >> (4 - i%2*4) & 0xf
			blocks = append(blocks, frameBlock{int(displacement), make([]byte, 2*(80+10*(length-8)))})
		}
		payload = payload[2+(count+1)/2:]
	}
	for _, b := range blocks {
		payload = payload[copy(b.data, payload):]
	}
	require.Empty(t, payload)
	return blocks
}
