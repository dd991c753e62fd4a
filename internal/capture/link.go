package capture

import (
	"io"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// maxDepth bounds the headers of one frame, and so the recursion.
const maxDepth = 32

// A stamp names a frame.
type stamp struct {
	number int
	time   time.Time
}

// A decoder peels frames. Each method for a layer reports whether the layer
// was well formed; a protocol that cannot carry SDP or RTP, such as ARP, is.
type decoder struct {
	visit func(*Packet) error
	err   error // the first from visit
	stats Stats

	now   stamp
	depth int
	swept time.Time

	fragments table[fragmentKey, datagram]
	flows     table[route, flow]
	waiting   []*flow // those with a gap
	inflater  io.Reader

	// These are reused, so that a datagram costs no allocation.
	packet    Packet
	ethLayer  layers.Ethernet
	ipv4Layer layers.IPv4
	udpLayer  layers.UDP
}

func newDecoder(visit func(*Packet) error) *decoder {
	d := &decoder{visit: visit}
	d.fragments = newTable[fragmentKey](fragmentBudget, func(*datagram) { d.stats.Abandoned++ })
	d.flows = newTable[route](flowBudget, (*flow).close)
	return d
}

func (d *decoder) frame(f *frame) {
	d.stats.Frames++
	d.now, d.depth = stamp{d.stats.Frames, f.time}, 0
	if f.cut {
		d.stats.Cut++
	}
	// Time runs backwards where captures were joined.
	if f.time.Sub(d.swept).Abs() >= time.Second {
		d.swept = f.time
		d.skipOldGaps()
		d.fragments.expire(f.time, fragmentLife)
		d.flows.expire(f.time, flowLife)
	}
	if len(f.data) > 0 && !d.link(f.link, f.data) {
		d.stats.Unreadable++
	}
}

func (d *decoder) finish() {
	d.fragments.shrink(0)
	d.flows.shrink(0)
}

func (d *decoder) emit(at stamp, r route, payload []byte, stream, cut bool) {
	if d.err == nil {
		d.packet = Packet{Number: at.number, Time: at.time, From: r.from, To: r.to, Payload: payload, Stream: stream, Cut: cut}
		d.err = d.visit(&d.packet)
	}
}

func (d *decoder) descend() bool {
	d.depth++
	return d.depth <= maxDepth
}

func (d *decoder) link(link layers.LinkType, b []byte) bool {
	switch link {
	case layers.LinkTypeEthernet:
		return d.ethernet(b)
	case layers.LinkTypeLinuxSLL:
		return len(b) >= 16 && d.etherType(be.Uint16(b[14:]), b[16:])
	case layers.LinkTypeLinuxSLL2:
		return len(b) >= 20 && d.etherType(be.Uint16(b), b[20:])
	case layers.LinkTypeNull, layers.LinkTypeLoop:
		return len(b) >= 4 && d.ip(b[4:]) // the family's number differs between systems
	case layers.LinkTypeRaw, layers.LinkTypeIPv4, layers.LinkTypeIPv6, 12, 14: // the BSDs' numbers for raw IP
		return d.ip(b)
	case layers.LinkTypePPP, layers.LinkTypePPP_HDLC:
		return d.ppp(b)
	}
	return false
}

func (d *decoder) ethernet(b []byte) bool {
	eth := &d.ethLayer
	return eth.DecodeFromBytes(b, gopacket.NilDecodeFeedback) == nil && d.etherType(uint16(eth.EthernetType), eth.Payload)
}

func (d *decoder) etherType(kind uint16, b []byte) bool {
	if !d.descend() {
		return false
	}
	switch layers.EthernetType(kind) {
	case layers.EthernetTypeIPv4, layers.EthernetTypeIPv6:
		return d.ip(b)
	case layers.EthernetTypeDot1Q, layers.EthernetTypeQinQ, 0x9100: // QinQ before IEEE 802.1ad
		return len(b) >= 4 && d.etherType(be.Uint16(b[2:]), b[4:])
	case layers.EthernetTypeMPLSUnicast, layers.EthernetTypeMPLSMulticast:
		return d.mpls(b)
	case layers.EthernetTypePPPoESession:
		return len(b) >= 6 && d.ppp(b[6:])
	case layers.EthernetTypeLLC: // gopacket's type for an IEEE 802.3 length; RFC 1042 puts IP there
		if len(b) >= 8 && string(b[:6]) == "\xaa\xaa\x03\x00\x00\x00" {
			return d.etherType(be.Uint16(b[6:]), b[8:])
		}
	case layers.EthernetTypeTransparentEthernetBridging:
		return d.ethernet(b)
	}
	return true
}

func (d *decoder) ppp(b []byte) bool {
	if len(b) >= 2 && b[0] == 0xff && b[1] == 0x03 { // RFC 1662 §3.1
		b = b[2:]
	}
	if len(b) > 0 && b[0] == 0 { // RFC 1661 §6.5 lets this octet be left out
		b = b[1:]
	}
	if len(b) == 0 {
		return false
	}
	if kind := layers.PPPType(b[0]); kind == layers.PPPTypeIPv4 || kind == layers.PPPTypeIPv6 {
		return d.ip(b[1:])
	}
	return true
}

// mpls tells what the labels carry by its first nibble (RFC 4385 §2).
func (d *decoder) mpls(b []byte) bool {
	for ; len(b) >= 8; b = b[4:] {
		if b[2]&1 == 0 {
			continue
		}
		switch b[4] >> 4 {
		case 4, 6:
			return d.ip(b[4:])
		case 0:
			return d.ethernet(b[8:])
		}
		return d.ethernet(b[4:])
	}
	return false
}
