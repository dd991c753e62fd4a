package negotiate

import (
	"net"
	"net/netip"
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/sdptext"
)

// An Address is where a side receives a stream.
type Address struct {
	IP netip.Addr `json:"ip,omitzero"`
	// Name is a host name, which the engine never resolves. A peer's address
	// has either IP or Name. Ours is written as Name if that is set, and IP
	// then only gives the address family.
	Name string `json:"name,omitempty"`
	Port uint16 `json:"port,omitempty"`
	TTL  uint8  `json:"ttl,omitempty"` // of an IPv4 multicast group; ours is written as 1 if 0
}

// IsValid reports whether there is a host and a port.
func (a Address) IsValid() bool { return (a.IP.IsValid() || a.Name != "") && a.Port != 0 }

// AddrPort returns the IP address and the port. It is not valid for a host name.
func (a Address) AddrPort() netip.AddrPort { return netip.AddrPortFrom(a.IP, a.Port) }

// String returns host:port, or "" if there is no host.
func (a Address) String() string {
	switch {
	case a.Name != "":
		return net.JoinHostPort(a.Name, strconv.Itoa(int(a.Port)))
	case a.IP.IsValid():
		return a.AddrPort().String()
	}
	return ""
}

func addressOf(s *sdptext.Section) Address {
	c := &s.Connection
	return Address{IP: c.IP, Name: c.Name, Port: s.Port, TTL: uint8(min(max(c.TTL, 0), 255))}
}

// reachable reports whether anything may be sent to the address. 0.0.0.0 says
// no (RFC 3264 §8.4), and so do its IPv6 forms (RFC 6157 §4.1).
func (a Address) reachable() bool {
	name := "." + strings.ToLower(strings.TrimSuffix(a.Name, "."))
	return !a.IP.IsUnspecified() && !strings.HasSuffix(name, ".invalid")
}

// appendHost appends "IN IP4 192.0.2.1".
func (a Address) appendHost(b []byte) []byte {
	if a.IP.Is6() {
		b = append(b, "IN IP6 "...)
	} else {
		b = append(b, "IN IP4 "...)
	}
	if a.Name != "" {
		return append(b, a.Name...)
	}
	b = a.IP.AppendTo(b)
	if a.IP.Is4() && a.IP.IsMulticast() {
		b = strconv.AppendInt(append(b, '/'), int64(max(a.TTL, 1)), 10)
	}
	return b
}

func (a Address) sameHost(other Address) bool {
	a.Port = other.Port
	return a == other
}

// writable reports whether a c= line can hold the address.
func (a Address) writable() bool {
	return a.IsValid() && (a.Name == "" || sdptext.IsHostName(a.Name))
}

// plain drops what SDP cannot write: a zone, and the IPv6 form of an IPv4 address.
func plain(ip netip.Addr) netip.Addr { return ip.Unmap().WithZone("") }

func familyName(ipv6 bool) string {
	if ipv6 {
		return "IPv6"
	}
	return "IPv4"
}
