package media

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/peer"
	"github.com/sdpneg/sdpneg/payload"
)

// eachBuffer ends a pipeline with one file for each buffer, for readBuffers.
const eachBuffer = "multifilesink location=%05d.buffer"

// launch runs a pipeline in dir, and returns the messages on its bus.
func launch(t *testing.T, dir, pipeline string) string {
	t.Helper()
	peer.Require(t, "gst-launch-1.0")
	out, err := peer.Output(t.Context(), dir, "env", append([]string{"LC_ALL=C", "gst-launch-1.0", "-m"}, strings.Fields(pipeline)...)...)
	if err != nil {
		if _, rest, found := strings.Cut(err.Error(), "no element "); found {
			peer.Missing(t, "the GStreamer element "+strings.Fields(rest)[0])
		}
	}
	require.NoError(t, err)
	return string(out)
}

// gstSend returns the buffers of a source in dir, and the packets that pay made of them.
func gstSend(t *testing.T, dir, source, pay string) ([][]byte, []*rtp.Packet) {
	t.Helper()
	launch(t, dir, fmt.Sprintf("%s ! tee name=t ! queue ! %s t. ! queue ! %s ! rtpstreampay ! filesink location=out.rtp", source, eachBuffer, pay))
	return readBuffers(t, dir), readStream(t, filepath.Join(dir, "out.rtp"))
}

// gstReceive returns the buffers that depay makes of the packets, and the messages on the bus.
func gstReceive(t *testing.T, format payload.Format, packets []*rtp.Packet, depay string) ([][]byte, string) {
	t.Helper()
	dir := t.TempDir()
	writeStream(t, filepath.Join(dir, "in.rtp"), packets)
	bus := launch(t, dir, fmt.Sprintf("filesrc location=in.rtp ! %s ! rtpstreamdepay ! %s ! %s", caps(format), depay, eachBuffer))
	require.NotContains(t, bus, "WARNING")
	return readBuffers(t, dir), bus
}

// caps writes a negotiated format as GStreamer does when it reads SDP.
func caps(format payload.Format) string {
	text := fmt.Sprintf("application/x-rtp-stream,media=%s,payload=%d,clock-rate=%d,encoding-name=%s,encoding-params=(string)%d",
		format.Kind(), format.PayloadType, format.ClockRate, strings.ToUpper(format.Name), max(format.Channels, 1))
	for name, value := range format.Values() {
		text += fmt.Sprintf(",%s=(string)%q", name, value)
	}
	return text
}

func readBuffers(t *testing.T, dir string) [][]byte {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, "*.buffer"))
	require.NoError(t, err)
	require.NotEmpty(t, paths, "GStreamer put out nothing")
	buffers := make([][]byte, len(paths))
	for i, path := range paths {
		buffers[i] = readFile(t, path)
	}
	return buffers
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

// readStream reads packets that each follow their 16-bit length (RFC 4571 §2).
func readStream(t *testing.T, path string) []*rtp.Packet {
	t.Helper()
	var packets []*rtp.Packet
	for data := readFile(t, path); len(data) > 0; {
		end := 2 + int(binary.BigEndian.Uint16(data))
		packet := new(rtp.Packet)
		require.NoError(t, packet.Unmarshal(data[2:end]))
		packets, data = append(packets, packet), data[end:]
	}
	return packets
}

func writeStream(t *testing.T, path string, packets []*rtp.Packet) {
	t.Helper()
	var data []byte
	for _, packet := range packets {
		wire, err := packet.Marshal()
		require.NoError(t, err)
		data = append(binary.BigEndian.AppendUint16(data, uint16(len(wire))), wire...)
	}
	require.NoError(t, os.WriteFile(path, data, 0o600))
}
