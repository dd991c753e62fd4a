package media

import (
	"bytes"
	"errors"
	"io"
	"os"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/peer"
	"github.com/sdpneg/sdpneg/negotiate"
)

// A capturedCall is an INVITE, its 200 OK and the RTP that the callee then sent.
type capturedCall struct {
	call
	packets []*rtp.Packet
}

func TestCapturedCallsRepack(t *testing.T) {
	for file, encodings := range map[string][]string{
		"sip-rtp-dvi4.pcap":  {"DVI4", "DVI4"},
		"sip-rtp-g711.pcap":  {"PCMU", "PCMA"},
		"sip-rtp-g729a.pcap": {"G729"},
		"sip-rtp-ilbc.pcap":  {"iLBC"},
		"sip-rtp-opus.pcap":  {"opus"},
		"sip-rtp-g726.pcap": {
			"G726-16", "G726-24", "G726-32", "G726-40",
			"AAL2-G726-16", "AAL2-G726-24", "AAL2-G726-32", "AAL2-G726-40",
		},
	} {
		t.Run(file, func(t *testing.T) {
			calls := readCalls(t, peer.Corpus(t, "pcap/wireshark-wiki/"+file))
			require.Len(t, calls, len(encodings))
			for i, c := range calls {
				t.Run(encodings[i], func(t *testing.T) {
					require.Greater(t, len(c.packets), 250)
					require.Equal(t, c.packets[0].PayloadType, c.format(t, encodings[i]).PayloadType)
					requireSamePackets(t, c.packets, send(t, c.packetizer(t), c.receive(t, c.packets)))
				})
			}
		})
	}
}

// requireSamePackets compares payload types, payloads and timestamp steps.
func requireSamePackets(t *testing.T, want, got []*rtp.Packet) {
	t.Helper()
	require.Equal(t, len(want), len(got), "packets")
	for i := range want {
		require.Equal(t, want[i].PayloadType, got[i].PayloadType, "packet %d", i)
		require.Equal(t, want[i].Payload, got[i].Payload, "packet %d", i)
		require.Equal(t, want[i].Timestamp-want[0].Timestamp, got[i].Timestamp-got[0].Timestamp, "packet %d", i)
	}
}

// readCalls reads a capture of calls that follow one another.
func readCalls(t *testing.T, path string) []*capturedCall {
	t.Helper()
	var (
		calls   []*capturedCall
		offer   *negotiate.Description
		current = new(capturedCall)
	)
	for _, udp := range readUDP(t, path) {
		head, body, _ := bytes.Cut(udp.Payload, []byte("\r\n\r\n"))
		switch {
		case bytes.HasPrefix(head, []byte("INVITE ")):
			offer = parse(t, body)
		case bytes.HasPrefix(head, []byte("SIP/2.0 200 ")) && len(body) > 0:
			agreed, err := negotiate.Explain(offer, parse(t, body), nil)
			require.NoError(t, err)
			current = &capturedCall{call: call{sender: agreed.Answerer[0], receiver: agreed.Offerer[0]}}
			calls = append(calls, current)
		case uint16(udp.SrcPort) == current.sender.Local.Port && uint16(udp.DstPort) == current.receiver.Local.Port:
			packet := new(rtp.Packet)
			require.NoError(t, packet.Unmarshal(udp.Payload))
			current.packets = append(current.packets, packet)
		}
	}
	return calls
}

func readUDP(t *testing.T, path string) []*layers.UDP {
	t.Helper()
	file, err := os.Open(path)
	require.NoError(t, err)
	defer file.Close()
	reader, err := pcapgo.NewReader(file)
	require.NoError(t, err)

	var datagrams []*layers.UDP
	for source := gopacket.NewPacketSource(reader, reader.LinkType()); ; {
		packet, err := source.NextPacket()
		if errors.Is(err, io.EOF) {
			return datagrams
		}
		require.NoError(t, err)
		if udp, ok := packet.TransportLayer().(*layers.UDP); ok {
			datagrams = append(datagrams, udp)
		}
	}
}
