package media

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/policy"
)

// GStreamer has only the octet-aligned mode. tshark works out from the table of
// contents where a payload must end, and remarks on any other length or padding.
func TestTsharkReadsBandwidthEfficientAMR(t *testing.T) {
	for _, codec := range []struct {
		name, field, mode, encoder string
		rate, modes                int
	}{
		{"AMR", "amr.nb", "Narrowband AMR", "amrnbenc", 8000, 8},
		{"AMR-WB", "amr.wb", "Wideband AMR", "voamrwbenc", 16000, 9},
	} {
		t.Run(codec.name, func(t *testing.T) {
			t.Parallel()
			const perPacket = 3
			var (
				frames [][]byte
				want   []string
			)
			for mode := range codec.modes {
				dir := workDir(t)
				launch(t, dir, hiss(codec.rate, 1, fmt.Sprintf("%s band-mode=%d ! %s", codec.encoder, mode, eachBuffer)))
				frames = append(frames, readBuffers(t, dir)[:perPacket]...)
				want = append(want, fmt.Sprintf("15 1,1,0 %[1]d,%[1]d,%[1]d 1,1,1", mode))
			}
			c := dial(t, policy.Codecs(codec.name), policy.PacketTime(perPacket*20*time.Millisecond))
			packets := send(t, c.packetizer(t), asFrames(frames))

			options := []string{
				"-d", fmt.Sprintf("rtp.pt==%d,amr", c.format(t, codec.name).PayloadType),
				"-o", "amr.encoding.version:RFC 3267 BW-efficient", "-o", "amr.mode:" + codec.mode,
			}
			require.Equal(t, want, dissect(t, packets, options, codec.field+".cmr", "amr.toc.f", codec.field+".toc.ft", "amr.toc.q"))
		})
	}
}
