package negotiate

import (
	"math"
	"net/netip"
	"slices"
)

// ports hands out the ports of a step's streams.
type ports struct {
	taken    map[uint16]bool // by earlier exchanges and by the host
	proposed uint16          // to the current draft
	next     int             // where the search goes on
}

func (p *ports) take(port uint16) {
	if p.taken == nil {
		p.taken = map[uint16]bool{}
	}
	p.taken[port] = true
}

// after returns the next even port that leaves room for RTCP (RFC 3264 §5.1).
func after(port int) int { return (port + 3) &^ 1 }

// free returns base, or else the next port that no stream has, or 0.
func (p *ports) free(base int) uint16 {
	for port := max(base, p.next); base != 0 && port <= math.MaxUint16; port = after(port) {
		if !p.taken[uint16(port)] && !p.taken[uint16(port-1)] {
			return uint16(port)
		}
	}
	return 0
}

// reservePorts keeps the ports of the streams that stay from being handed out again.
func (st *step) reservePorts() {
	for i := range st.slots {
		if sl := &st.slots[i]; sl.rejected == nil && !sl.joined && !st.moved(sl.address.IP) {
			st.take(sl.address.Port)
		}
	}
}

// moved reports whether the host has changed the At address of ip's family since the last exchange.
func (st *step) moved(ip netip.Addr) bool {
	first := func(addresses []netip.AddrPort) netip.AddrPort {
		for _, at := range addresses {
			if at.Addr().Is6() == ip.Is6() {
				return at
			}
		}
		return netip.AddrPort{}
	}
	return st.current != nil && len(st.host.at) > 0 && first(st.current.at) != first(st.host.at)
}

// parked reports whether a live stream is offered again with a placeholder for
// an address (RFC 3264 §8.4). Nothing is sent there, so any family of ours will
// do; only a strict policy holds to RFC 6157 §4.1.
func (st *step) parked(d *draft) bool {
	return d.previous.Rejected == nil && !addressOf(d.offered).reachable() && !st.policy.Strict()
}

// locate proposes our address: the one that the stream has, or else one from
// At in the family that it needs.
func (st *step) locate(d *draft) {
	fits := func(ip netip.Addr) bool {
		if d.offered == nil {
			return true
		}
		ipv6 := d.offered.Connection.IPv6
		return !ip.IsMulticast() && (d.usesICE || ip.Is6() == ipv6 || st.parked(d) && (len(st.host.at) == 0 || !st.hasFamily(ipv6)))
	}
	st.proposed = 0
	if d.joined || d.address.IsValid() && fits(d.address.IP) && !st.moved(d.address.IP) {
		return
	}
	d.address = Address{}
	for _, at := range st.host.at {
		if fits(at.Addr()) {
			st.proposed = st.free(int(at.Port()))
			d.address = Address{IP: at.Addr(), Port: st.proposed}
			return
		}
	}
}

// checkAddress takes the draft's address for good, or rejects the section for want of one.
func (st *step) checkAddress(d *draft) error {
	a := &d.address
	switch {
	case d.rejected != nil || d.joined:
	case a.Port == 0 && slices.Contains(st.host.at, a.AddrPort()):
		return refuse(ErrHost, "the local address %s has port 0: give the port that the socket got", a)
	case a.IP.IsUnspecified() && a.Name == "" && !d.usesICE && slices.ContainsFunc(st.host.at, isWildcard):
		return refuse(ErrHost, "%s is a listening address, which the peer would take for hold: give one that it can reach", a.IP)
	case d.offered == nil && a.Port == 0 && st.proposed == 0 && a.IP.IsValid() && len(st.host.at) > 0:
		return refuse(ErrHost, "the ports ran out before section %d: each stream takes two, up to 65535, so start at a lower port", d.index)
	case !a.IsValid() && (d.offered == nil || len(st.host.at) == 0 && st.host.onSection == nil):
		return refuse(ErrHost, "section %d has no local address and port: give them with At or OnSection", d.index)
	case !a.IsValid() && (a.IP.IsValid() || len(st.host.at) == 0):
		d.rejected = &Cause{Reason: NoAddress, Detail: "we have no address and port left for it"}
	case !a.IsValid():
		d.rejected = because(NoAddress, "RFC 6157 §4.1", "we have no %s address", familyName(d.offered.Connection.IPv6))
	case !a.writable():
		return refuse(ErrHost, "section %d: %q is not a host name", d.index, a.Name)
	case d.offered != nil && a.IP.IsMulticast():
		return refuse(ErrHost, "section %d: a unicast stream cannot be answered with the group %s", d.index, a.IP)
	case d.offered != nil && !d.usesICE && a.IP.Is6() != d.offered.Connection.IPv6 && !st.parked(d):
		d.rejected = because(NoAddress, "RFC 6157 §4.1", "it is offered on %s, and our address is %s", familyName(!a.IP.Is6()), familyName(a.IP.Is6()))
	case a.Port == st.proposed:
		st.next = after(int(a.Port))
	default:
		st.take(a.Port)
	}
	return nil
}

func isWildcard(at netip.AddrPort) bool { return at.Addr().IsUnspecified() }
