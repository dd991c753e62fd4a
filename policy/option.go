package policy

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
)

// settings is a policy as it was asked for, before it is checked.
type settings struct {
	codecs        *payload.Codecs
	specs         []string
	presetSpecs   bool // nobody asked for the specs by name
	order         Order
	direction     Direction
	packetTime    time.Duration
	maxPacketTime time.Duration
	bandwidth     map[mediatype.Kind]int
	sendBitrates  map[string][]int // under lower-case names
	mtu           int
	strict        bool
	limits        Limits
	transport
	webRTC
}

// An Option changes one setting. A later option overrides an earlier one.
type Option struct {
	keys  []string // what it overrides in a file, so that no error points at that line
	apply func(*settings)
}

func setting(key string, apply func(*settings)) Option { return Option{[]string{key}, apply} }

// Codecs replaces the codec list, most preferred first. A spec is
// NAME[/CLOCK[/CHANNELS]][;param=value]...; see [mediatype.Set.Parse].
func Codecs(specs ...string) Option {
	specs = slices.Clone(specs)
	return setting("codecs", func(s *settings) { s.specs, s.presetSpecs = specs, false })
}

// Using looks codecs up in an extended set, in place of [payload.Builtin].
func Using(codecs *payload.Codecs) Option {
	return Option{apply: func(s *settings) { s.codecs = codecs }}
}

// Prefer sets whose order an answer follows. The default is [OfferOrder].
func Prefer(order Order) Option {
	return setting("order", func(s *settings) { s.order = order })
}

// Want sets the direction that this side wants. The default is [SendRecv].
func Want(direction Direction) Option {
	return setting("direction", func(s *settings) { s.direction = direction })
}

// PacketTime sets how much audio this side likes to receive in a packet.
func PacketTime(d time.Duration) Option {
	return setting("ptime", func(s *settings) { s.packetTime = d })
}

// MaxPacketTime sets the most audio that this side can receive in a packet.
func MaxPacketTime(d time.Duration) Option {
	return setting("maxptime", func(s *settings) { s.maxPacketTime = d })
}

// Bandwidth sets the most that this side wants to receive in one stream of a
// kind, in kbit/s with the IP, UDP and RTP headers (b=AS). 0 states nothing.
func Bandwidth(kind mediatype.Kind, kilobits int) Option {
	return setting(bandwidthKey(kind), func(s *settings) { s.bandwidth = with(s.bandwidth, kind, kilobits) })
}

// SendBitrates lists the rates, in bit/s a channel, at which this side can
// encode a multi-rate codec such as G719. The default is all of them.
func SendBitrates(name string, rates ...int) Option {
	rates = slices.Compact(slices.Sorted(slices.Values(rates)))
	return setting(sendBitratesKey(name), func(s *settings) { s.sendBitrates = with(s.sendBitrates, strings.ToLower(name), rates) })
}

// MTU sets the size of the largest IP packet that this side sends.
func MTU(octets int) Option {
	return setting("mtu", func(s *settings) { s.mtu = octets })
}

// Strict sets whether a peer that breaks a MUST is refused. By default it is
// followed where its meaning is clear, and the deviation is reported.
func Strict(strict bool) Option {
	return setting("strict", func(s *settings) { s.strict = strict })
}

// Within sets the bounds on a description. A zero field keeps its value.
func Within(limits Limits) Option {
	var keys []string
	if limits.Bytes != 0 {
		keys = append(keys, "limits.bytes")
	}
	if limits.Sections != 0 {
		keys = append(keys, "limits.sections")
	}
	return Option{keys, func(s *settings) {
		s.limits = Limits{cmp.Or(limits.Bytes, s.limits.Bytes), cmp.Or(limits.Sections, s.limits.Sections)}
	}}
}

// with copies the map, which the policy that is being extended still holds.
func with[K comparable, V int | []int](old map[K]V, key K, value V) map[K]V {
	m := map[K]V{}
	maps.Copy(m, old)
	m[key] = value
	return m
}
