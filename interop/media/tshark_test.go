package media

import (
	"bytes"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/peer"
)

// dissect returns a line for each packet, with the fields that tshark found in it
// between spaces. A packet that tshark has any remark on fails the test.
func dissect(t *testing.T, packets []*rtp.Packet, options []string, fields ...string) []string {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "in.pcap"), capture(t, packets), 0o600))
	args := append([]string{"-n", "-r", "in.pcap", "-d", "udp.port==6004,rtp", "-T", "fields", "-e", "_ws.expert.message"}, options...)
	for _, field := range fields {
		args = append(args, "-e", field)
	}
	var lines []string
	for line := range strings.Lines(string(peer.Run(t, dir, "tshark", args...))) {
		remark, values, _ := strings.Cut(line, "\t")
		require.Empty(t, remark, "packet %d", len(lines))
		lines = append(lines, strings.Join(strings.Fields(values), " "))
	}
	return lines
}

// capture returns a pcap file of the packets.
func capture(t *testing.T, packets []*rtp.Packet) []byte {
	t.Helper()
	var file bytes.Buffer
	writer := pcapgo.NewWriter(&file)
	require.NoError(t, writer.WriteFileHeader(65535, layers.LinkTypeRaw))
	loopback := net.IPv4(127, 0, 0, 1)
	for _, packet := range packets {
		wire, err := packet.Marshal()
		require.NoError(t, err)
		buffer := gopacket.NewSerializeBuffer()
		require.NoError(t, gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true},
			&layers.IPv4{Version: 4, TTL: 64, Protocol: layers.IPProtocolUDP, SrcIP: loopback, DstIP: loopback},
			&layers.UDP{SrcPort: 5004, DstPort: 6004}, gopacket.Payload(wire)))
		size := len(buffer.Bytes())
		require.NoError(t, writer.WritePacket(gopacket.CaptureInfo{CaptureLength: size, Length: size}, buffer.Bytes()))
	}
	return file.Bytes()
}
