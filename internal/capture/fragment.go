package capture

import (
	"bytes"
	"net/netip"
	"slices"
	"time"

	"github.com/gopacket/gopacket/layers"
)

const (
	fragmentBudget = 8 << 20
	fragmentLife   = 30 * time.Second
	maxPieces      = 1024
)

type fragmentKey struct {
	from, to netip.Addr
	id       uint32
	protocol layers.IPProtocol
}

// A datagram is an IP payload of which some fragments have come.
type datagram struct {
	pieces []piece // by offset
	length int     // 0 until the last fragment comes
	size   int
}

type piece struct {
	offset, end int
	data        []byte // stops short of end if the frame was cut
}

func (d *decoder) fragment(e *envelope, id uint32, offset int, more bool, b []byte) bool {
	if offset == 0 && !more { // RFC 6946
		return d.transport(e, b)
	}
	p := piece{offset, offset + len(b) + e.missing, bytes.Clone(b)}
	if p.end > 0xffff {
		return false
	}
	held, _ := d.fragments.use(fragmentKey{e.from, e.to, id, e.protocol}, d.now.time)
	g := &held.value
	g.add(p, more)
	if !g.whole() {
		d.fragments.resize(held, g.size)
		return true
	}
	d.fragments.remove(held)
	b = g.join()
	e.missing = g.length - len(b)
	return d.transport(e, b)
}

// add lets a fragment replace an earlier one at its offset, which is either a
// copy or left over from a datagram that had the same identifier.
func (g *datagram) add(p piece, more bool) {
	i, found := slices.BinarySearchFunc(g.pieces, p.offset, func(p piece, offset int) int { return p.offset - offset })
	switch {
	case found:
		g.size += len(p.data) - len(g.pieces[i].data)
		g.pieces[i] = p
	case len(g.pieces) < maxPieces:
		g.size += pieceCost + len(p.data)
		g.pieces = slices.Insert(g.pieces, i, p)
	}
	if !more {
		g.length = p.end
	}
}

func (g *datagram) whole() bool {
	if g.length == 0 {
		return false
	}
	end := 0
	for _, p := range g.pieces {
		if p.offset > end {
			break
		}
		end = max(end, p.end)
	}
	return end >= g.length
}

// join returns the payload up to the first octet that was not captured.
func (g *datagram) join() []byte {
	b := make([]byte, 0, min(g.length, g.size))
	for _, p := range g.pieces {
		if have := len(b) - p.offset; have >= 0 && have < len(p.data) {
			b = append(b, p.data[have:]...)
		}
	}
	return b[:min(len(b), g.length)]
}
