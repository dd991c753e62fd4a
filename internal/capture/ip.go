package capture

import (
	"net/netip"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// A route is one direction between two ports.
type route struct{ from, to netip.AddrPort }

// An envelope is what an IP header says of its payload.
type envelope struct {
	from, to netip.Addr
	protocol layers.IPProtocol
	missing  int // octets at the end that were not captured
}

func (e *envelope) route(transport []byte) route {
	return route{netip.AddrPortFrom(e.from, be.Uint16(transport)), netip.AddrPortFrom(e.to, be.Uint16(transport[2:]))}
}

func (d *decoder) ip(b []byte) bool {
	if len(b) == 0 || !d.descend() {
		return false
	}
	return b[0]>>4 == 4 && d.ipv4(b) || b[0]>>4 == 6 && d.ipv6(b)
}

func (d *decoder) ipv4(b []byte) bool {
	h := &d.ipv4Layer
	if h.DecodeFromBytes(b, gopacket.NilDecodeFeedback) != nil {
		return false
	}
	e := envelope{
		from: netip.AddrFrom4([4]byte(h.SrcIP)), to: netip.AddrFrom4([4]byte(h.DstIP)),
		protocol: h.Protocol, missing: max(0, int(h.Length)-len(b)),
	}
	if more := h.Flags&layers.IPv4MoreFragments != 0; more || h.FragOffset != 0 {
		return d.fragment(&e, uint32(h.Id), 8*int(h.FragOffset), more, h.Payload)
	}
	return d.transport(&e, h.Payload)
}

func (d *decoder) ipv6(b []byte) bool {
	if len(b) < 40 {
		return false
	}
	e := envelope{from: netip.AddrFrom16([16]byte(b[8:])), to: netip.AddrFrom16([16]byte(b[24:])), protocol: layers.IPProtocol(b[6])}
	payload := b[40:]
	if size := int(be.Uint16(b[4:])); size > 0 { // 0 in jumbograms and offloaded segments
		e.missing = max(0, size-len(payload))
		payload = payload[:size-e.missing]
	}
	return d.transport(&e, payload)
}

func (d *decoder) transport(e *envelope, b []byte) bool {
	switch e.protocol {
	case layers.IPProtocolUDP:
		return d.udp(e, b)
	case layers.IPProtocolTCP:
		return d.tcp(e, b)
	case layers.IPProtocolIPv4, layers.IPProtocolIPv6:
		return d.ip(b)
	case layers.IPProtocolGRE:
		return d.gre(b)
	case layers.IPProtocolMPLSInIP:
		return d.mpls(b)
	case layers.IPProtocolIPv6HopByHop, layers.IPProtocolIPv6Routing, layers.IPProtocolIPv6Destination,
		layers.IPProtocolIPv6Fragment, layers.IPProtocolAH:
		return d.extension(e, b)
	case layers.IPProtocolESP:
		d.stats.ESP++
	case layers.IPProtocolSCTP:
		return false // it may carry SIP (RFC 4168), so it must not pass unnoticed
	}
	return true
}

// extension steps over a header of RFC 8200 §4 or RFC 4302 §2.
func (d *decoder) extension(e *envelope, b []byte) bool {
	if len(b) < 8 || !d.descend() {
		return false
	}
	kind, size := e.protocol, 8+8*int(b[1])
	e.protocol = layers.IPProtocol(b[0])
	switch kind {
	case layers.IPProtocolIPv6Fragment:
		return d.fragment(e, be.Uint32(b[4:]), int(be.Uint16(b[2:])&^7), b[3]&1 != 0, b[8:])
	case layers.IPProtocolAH:
		size = 8 + 4*int(b[1])
	}
	return size <= len(b) && d.transport(e, b[size:])
}

func (d *decoder) udp(e *envelope, b []byte) bool {
	h := &d.udpLayer
	if h.DecodeFromBytes(b, gopacket.NilDecodeFeedback) != nil {
		return false
	}
	r, payload, cut := e.route(b), h.Payload, int(h.Length) > len(b)
	if h.Length == 0 { // it runs to the end of the IP packet (RFC 2675 §4)
		cut = e.missing > 0
	}
	if found, ok := d.tunnel(r, payload); found {
		return ok
	}
	d.emit(d.now, r, payload, false, cut)
	return true
}
