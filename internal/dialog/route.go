package dialog

import (
	"net/netip"
	"slices"
	"time"

	"github.com/sdpneg/sdpneg/conformance"
)

// maxSharers bounds the legs that are found by one address. A server that takes
// all calls on one port has more, which are found by the other end's address.
const maxSharers = 32

// routes finds the legs whose descriptions name an address.
type routes map[netip.AddrPort][]*leg

func (r routes) remove(l *leg) {
	for _, address := range l.addresses {
		if rest := slices.DeleteFunc(r[address], func(sharer *leg) bool { return sharer == l }); len(rest) > 0 {
			r[address] = rest
		} else {
			delete(r, address)
		}
	}
	l.addresses = nil
}

// reroute updates the addresses of l after its session has been given b.
func (l *leg) reroute(b *body) {
	r := l.call.tracker.routes
	r.remove(l)
	l.addresses, l.newest = slices.Clone(l.session.Addresses()), max(l.newest, b.serial)
	for _, address := range l.addresses {
		r[address] = appendBounded(r[address], l, maxSharers)
	}
}

// find returns the leg that a packet belongs to: a live one that names both its
// ends or else, since ports are reused, the latest to name one.
func (r routes) find(from, to netip.AddrPort) *leg {
	var best *leg
	bestExact := false
	for _, address := range [...]netip.AddrPort{to, from} {
		for _, l := range r[address] {
			exact := l.call.phase >= early && slices.Contains(l.addresses, from) && slices.Contains(l.addresses, to)
			if best == nil || exact && !bestExact || exact == bestExact && l.newest > best.newest {
				best, bestExact = l, exact
			}
		}
		if bestExact {
			break
		}
	}
	return best
}

// Packet takes a datagram that may be media.
func (t *Tracker) Packet(p conformance.Packet) {
	t.advance(p.Time)
	l := t.routes.find(p.From, p.To)
	if l == nil || !l.session.Packet(p) {
		return
	}
	t.RTPPackets++
	if c := l.call; c.phase >= early && t.clock-c.active > time.Second {
		t.touch(c, c.phase)
	}
}
