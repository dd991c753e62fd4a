package capture

import (
	"math/bits"
	"net/netip"

	"github.com/gopacket/gopacket/layers"
)

const (
	portGTP        = 2152
	portIPsec      = 4500
	portVXLAN      = 4789
	portGeneve     = 6081
	portLinuxVXLAN = 8472
	portTZSP       = 37008
)

// tunnel decodes a datagram that carries another packet. A port alone does not
// make a tunnel, as SIP and RTP may use any: the header must fit too.
func (d *decoder) tunnel(r route, b []byte) (found, ok bool) {
	if len(b) < 16 || b[0]>>6 == 2 { // RTP
		return false, false
	}
	switch port := r.to.Port(); {
	case (port == portVXLAN || port == portLinuxVXLAN) && b[0] == 0x08: // RFC 7348 §5
		return true, d.ethernet(b[8:])
	case port == portGeneve && b[0]>>6 == 0 && isGeneveType(be.Uint16(b[2:])): // RFC 8926 §3.4
		size := 8 + 4*int(b[0])
		return true, size <= len(b) && d.etherType(be.Uint16(b[2:]), b[size:])
	case (port == portGTP || r.from.Port() == portGTP) && b[0]>>4 == 3 && b[1] == 0xff:
		return true, d.gtp(b)
	case port == portTZSP && b[0] == 1 && b[1] <= 1 && be.Uint16(b[2:]) == 1:
		return true, d.tzsp(b[4:])
	case string(b[:4]) == "HEP3":
		return true, d.hep(b[6:])
	case port == portIPsec && be.Uint32(b) != 0 && !isText(b[:8]): // RFC 3948 §2.1
		d.stats.ESP++
	}
	return false, false
}

func isGeneveType(kind uint16) bool {
	t := layers.EthernetType(kind)
	return t == layers.EthernetTypeTransparentEthernetBridging || t == layers.EthernetTypeIPv4 || t == layers.EthernetTypeIPv6
}

// gre follows RFC 2890 §2 and, for mirrored ports, draft-foschiano-erspan.
func (d *decoder) gre(b []byte) bool {
	const checksum, key, sequence, erspan, erspan3 = 0x80, 0x20, 0x10, 0x88be, 0x22eb
	if len(b) < 4 || b[1]&7 != 0 {
		return false
	}
	kind, size := be.Uint16(b[2:]), 4+4*bits.OnesCount8(b[0]&(checksum|key|sequence))
	switch {
	case kind == erspan && b[0]&sequence != 0: // type I has neither sequence nor header
		size += 8
	case kind == erspan3:
		if size += 12; size <= len(b) && b[size-1]&1 != 0 {
			size += 8
		}
	}
	if kind == erspan || kind == erspan3 {
		kind = uint16(layers.EthernetTypeTransparentEthernetBridging)
	}
	return size <= len(b) && d.etherType(kind, b[size:])
}

// gtp follows 3GPP TS 29.281 §5.
func (d *decoder) gtp(b []byte) bool {
	if b[0]&7 == 0 {
		return d.ip(b[8:])
	}
	more, b := b[0]&4 != 0 && b[11] != 0, b[12:]
	for more {
		if len(b) == 0 || b[0] == 0 || 4*int(b[0]) > len(b) {
			return false
		}
		size := 4 * int(b[0])
		more, b = b[size-1] != 0, b[size:]
	}
	return d.ip(b)
}

// tzsp steps over the tags before a mirrored Ethernet frame.
func (d *decoder) tzsp(b []byte) bool {
	const padding, end = 0, 1
	for len(b) >= 2 {
		switch b[0] {
		case padding:
			b = b[1:]
		case end:
			return d.ethernet(b[1:])
		default:
			b = b[min(len(b), 2+int(b[1])):]
		}
	}
	return false
}

// hep reads the chunks in which a SIP server copies a message to a monitor.
func (d *decoder) hep(b []byte) bool {
	const from4, to4, from6, to6, fromPort, toPort, payload = 3, 4, 5, 6, 7, 8, 15
	var chunks [payload + 1][]byte
	for len(b) >= 6 {
		kind, size := be.Uint32(b), int(be.Uint16(b[4:])) // the vendor, 0, and the type
		if size < 6 || size > len(b) {
			return false
		}
		if kind <= payload {
			chunks[kind] = b[6:size]
		}
		b = b[size:]
	}
	r := route{hepAddress(chunks[from4], chunks[from6], chunks[fromPort]), hepAddress(chunks[to4], chunks[to6], chunks[toPort])}
	if !r.from.IsValid() || !r.to.IsValid() || chunks[payload] == nil {
		return false
	}
	d.emit(d.now, r, chunks[payload], false, false)
	return true
}

func hepAddress(v4, v6, port []byte) netip.AddrPort {
	addr, ok := netip.AddrFromSlice(v4)
	if !ok {
		addr, _ = netip.AddrFromSlice(v6)
	}
	if len(port) != 2 {
		return netip.AddrPort{}
	}
	return netip.AddrPortFrom(addr, be.Uint16(port))
}
