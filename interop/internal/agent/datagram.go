package agent

import (
	"strings"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"github.com/stretchr/testify/require"
)

// A Datagram is a captured UDP payload with its ports.
type Datagram struct {
	From, To int
	Data     []byte
}

// IsRTP tells RTP and SRTP from SIP and from RTCP (RFC 5761 §4).
func (d Datagram) IsRTP() bool {
	return len(d.Data) >= 12 && d.Data[0]>>6 == 2 && (d.Data[1] < 192 || d.Data[1] > 223)
}

// Datagrams returns all that has been sent so far, in order. The capture may be running.
func (c *Capture) Datagrams() []Datagram {
	c.t.Helper()
	if !c.stopped {
		c.catchUp()
	}
	r, err := pcapgo.NewNgReader(strings.NewReader(c.dumpcap.stdout.String()), pcapgo.DefaultNgReaderOptions)
	require.NoError(c.t, err)
	var all []Datagram
	for {
		data, _, err := r.ReadPacketData()
		if err != nil {
			return all // a running capture may end in the middle of a packet
		}
		udp, ok := gopacket.NewPacket(data, r.LinkType(), gopacket.Lazy).TransportLayer().(*layers.UDP)
		if ok && int(udp.DstPort) != c.markerPort() {
			all = append(all, Datagram{int(udp.SrcPort), int(udp.DstPort), udp.Payload})
		}
	}
}
