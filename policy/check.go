package policy

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/sdpneg/sdpneg/fmtp"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/suggest"
	"github.com/sdpneg/sdpneg/mediatype"
)

const (
	leastMTU        = 68 // what every IPv4 link carries
	mostMTU         = math.MaxUint16
	leastPacketTime = time.Millisecond
	mostPacketTime  = 10 * time.Second
	mostBandwidth   = math.MaxInt32

	// headers is IPv4, UDP and RTP: what does not fit beside them fits nowhere.
	headers = 20 + 8 + 12
	// dynamicNumbers is how many payload types an offer can assign.
	dynamicNumbers = 69
)

func (p *Policy) checkRanges() *fault {
	const wantTime = "%v is out of range: want %v to %v, or 0 to state none"
	badTime := func(d time.Duration) bool { return d != 0 && (d < leastPacketTime || d > mostPacketTime) }
	switch {
	case int(p.order) >= len(orderNames):
		return refuse("order", "%d is not an Order", uint8(p.order))
	case int(p.direction) >= len(directionNames):
		return refuse("direction", "%d is not a Direction", uint8(p.direction))
	case badTime(p.packetTime):
		return refuse("ptime", wantTime, p.packetTime, leastPacketTime, mostPacketTime)
	case badTime(p.maxPacketTime):
		return refuse("maxptime", wantTime, p.maxPacketTime, leastPacketTime, mostPacketTime)
	case p.maxPacketTime != 0 && p.packetTime > p.maxPacketTime:
		return blame(fmt.Errorf("ptime %v is above maxptime %v", p.packetTime, p.maxPacketTime), "ptime", "maxptime")
	case p.mtu < leastMTU || p.mtu > mostMTU:
		return refuse("mtu", "%d is out of range: want %d to %d octets", p.mtu, leastMTU, mostMTU)
	case p.limits.Bytes < 1:
		return refuse("limits.bytes", "%d is out of range: want 1 or more", p.limits.Bytes)
	case p.limits.Sections < 1:
		return refuse("limits.sections", "%d is out of range: want 1 or more", p.limits.Sections)
	}
	return nil
}

func (p *Policy) checkBandwidths() *fault {
	for _, kind := range slices.Sorted(maps.Keys(p.bandwidth)) {
		if kinds := p.kinds(); !slices.Contains(kinds, string(kind)) {
			return blame(unknown("kind of media", string(kind), kinds), bandwidthKey(kind))
		}
		if kilobits := p.bandwidth[kind]; kilobits < 0 || kilobits > mostBandwidth {
			return refuse(bandwidthKey(kind), "%d is out of range: want 1 to %d kbit/s, or 0 to state none", kilobits, mostBandwidth)
		}
	}
	return nil
}

// kinds lists the usual kinds of media, and any that an added codec brings.
func (p *Policy) kinds() []string {
	kinds := []string{"audio", "video", "text", "image", "application"}
	for t := range p.codecs.Types().All() {
		for _, kind := range t.Kinds {
			if !slices.Contains(kinds, string(kind)) {
				kinds = append(kinds, string(kind))
			}
		}
	}
	return kinds
}

// checkSendBitrates allows a codec that is not listed, so that [Codecs] can replace the list alone.
func (p *Policy) checkSendBitrates() *fault {
	for _, name := range slices.Sorted(maps.Keys(p.sendBitrates)) {
		key, rates := sendBitratesKey(name), p.sendBitrates[name]
		t, known := p.codecs.Types().Lookup(name)
		switch {
		case !known:
			return refuse(key, "unknown codec %q%s", rule.Excerpt(name), suggest.Hint(name, p.multiRateNames()))
		case len(t.Bitrates) == 0:
			return refuse(key, "%s has no choice of rates%s", t.Name, suggest.Hint(name, p.multiRateNames()))
		case len(rates) == 0:
			return refuse(key, "the list is empty: name a rate, or leave it out for all of them")
		}
		for _, rate := range rates {
			if !slices.Contains(t.Bitrates, rate) {
				return refuse(key, "%s has no rate of %d bit/s: want some of %s", t.Name, rate, strings.Trim(fmt.Sprint(t.Bitrates), "[]"))
			}
		}
	}
	return nil
}

func (p *Policy) multiRateNames() []string {
	var names []string
	for t := range p.codecs.Types().All() {
		if len(t.Bitrates) > 0 {
			names = append(names, t.Name)
		}
	}
	return names
}

// checkPayloadTypes counts a companion once, which is the least that it needs.
func (p *Policy) checkPayloadTypes() *fault {
	dynamic, taken := map[mediatype.Kind]int{}, map[uint8]bool{}
	for rank, f := range p.formats {
		if number, ok := f.StaticPayloadType(); ok && !taken[number] {
			taken[number] = true
		} else if dynamic[f.Kind()]++; dynamic[f.Kind()] > dynamicNumbers {
			return refuse(itemKey("codecs", rank), "too many %s formats: a stream has %d dynamic payload type numbers", f.Kind(), dynamicNumbers)
		}
	}
	return nil
}

func (p *Policy) checkFrames() *fault {
	for rank, f := range p.formats {
		if fault := p.checkFrame(rank, f); fault != nil {
			return fault
		}
	}
	return nil
}

// checkFrame sees that one frame of a codec can be received and sent.
func (p *Policy) checkFrame(rank int, f mediatype.Format) *fault {
	if _, err := f.Plan(mediatype.Path{MaxPacketTime: p.maxPacketTime}); err != nil {
		return blame(err, "maxptime", itemKey("codecs", rank))
	}
	if constantBitrate(f) != 0 {
		// Our constant rate binds the peer's sender, not ours.
		f.Params = fmtp.List{}
	}
	if _, err := f.Plan(mediatype.Path{MaxPayload: p.mtu - headers, Bitrates: p.SendBitrates(f.Name)}); err != nil {
		return blame(fmt.Errorf("with an MTU of %d, %w", p.mtu, err), "mtu", itemKey("codecs", rank), sendBitratesKey(f.Name))
	}
	return nil
}

// checkRoom sees that our bandwidth holds each constant rate that we ask for,
// and at least one audio codec. Any other codec is dropped when it does not fit.
func (p *Policy) checkRoom() *fault {
	kilobits := p.bandwidth[mediatype.Audio]
	path := mediatype.Path{PacketTime: p.packetTime, MaxPacketTime: p.maxPacketTime, AS: 1000 * int64(kilobits), Headers: headers}
	var first *fault
	fits := false
	for rank, f := range p.formats {
		if f.IsCompanion() || f.Kind() != mediatype.Audio {
			continue
		}
		_, err := f.Plan(path)
		if err == nil {
			fits = true
			continue
		}
		tight := blame(fmt.Errorf("%d kbit/s with headers is too little for %q: %w", kilobits, f, err),
			bandwidthKey(mediatype.Audio), itemKey("codecs", rank), "ptime", "maxptime")
		if constantBitrate(f) != 0 {
			return tight
		}
		if first == nil {
			first = tight
		}
	}
	if fits {
		return nil
	}
	return first
}

func constantBitrate(f mediatype.Format) int {
	if t, _ := f.Type(); t.ConstantBitrate != nil {
		return t.ConstantBitrate(f)
	}
	return 0
}

func bandwidthKey(kind mediatype.Kind) string { return childKey("bandwidth", string(kind)) }

func sendBitratesKey(name string) string { return childKey("send_bitrates", name) }
