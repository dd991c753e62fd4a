// Package policy says what this side supports and prefers.
//
// A [Policy] is built once, with [New], from a [Preset] or from YAML with
// [Parse], and an impossible one is refused then. It is immutable, so any
// number of sessions and goroutines can share it.
package policy

import (
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/sdpneg/sdpneg/internal/byname"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
)

// Order is whose preference an answer lists its formats in.
type Order uint8

// The orders.
const (
	OfferOrder Order = iota // as RFC 3264 §6.1 recommends
	OurOrder                // as the policy lists its codecs
)

var orderNames = []string{"offer", "ours"}

// String returns "offer" or "ours", as a policy file has it.
func (o Order) String() string { return enumName(orderNames, o) }

// Limits bound one description. Below them, cost is linear.
type Limits struct {
	Bytes    int
	Sections int
}

// DefaultLimits returns 4 MiB and 2,048 media sections.
func DefaultLimits() Limits { return Limits{Bytes: 4 << 20, Sections: 2048} }

// DefaultMTU is the size of an IP packet that a policy assumes, in octets.
const DefaultMTU = 1500

// A Policy is what this side supports and prefers.
type Policy struct {
	settings
	formats []mediatype.Format
	byName  byname.Table[[]int] // indexes of formats
}

// Formats yields the codecs in order of preference.
func (p *Policy) Formats() iter.Seq[mediatype.Format] { return slices.Values(p.formats) }

// Named yields the codecs of one media type, each with its rank: 0 is the most preferred of all.
func (p *Policy) Named(name string) iter.Seq2[int, mediatype.Format] {
	return func(yield func(int, mediatype.Format) bool) {
		for _, rank := range p.byName.Get(name) {
			if !yield(rank, p.formats[rank]) {
				return
			}
		}
	}
}

// CodecSet returns the set in which the policy looks up media types and packetizers.
func (p *Policy) CodecSet() *payload.Codecs { return p.codecs }

// Order returns whose preference an answer follows.
func (p *Policy) Order() Order { return p.order }

// Direction returns what this side wants.
func (p *Policy) Direction() Direction { return p.direction }

// PacketTime returns the a=ptime that this side states for audio, or 0.
func (p *Policy) PacketTime() time.Duration { return p.packetTime }

// MaxPacketTime returns the a=maxptime that this side states for audio, or 0.
func (p *Policy) MaxPacketTime() time.Duration { return p.maxPacketTime }

// Bandwidth returns the b=AS that this side states for a kind of media in kbit/s, or 0.
func (p *Policy) Bandwidth(kind mediatype.Kind) int { return p.bandwidth[kind] }

// SendBitrates returns the rates, in bit/s a channel, at which this side can
// encode a multi-rate codec. It is nil if the policy does not restrict them.
func (p *Policy) SendBitrates(name string) []int {
	if len(p.sendBitrates) == 0 {
		return nil
	}
	return slices.Clone(p.sendBitrates[strings.ToLower(name)])
}

// MTU returns the size of the largest IP packet that this side sends.
func (p *Policy) MTU() int { return p.mtu }

// Strict reports whether a peer that breaks a MUST is refused, even where its meaning is clear.
func (p *Policy) Strict() bool { return p.strict }

// Limits returns the bounds on a description.
func (p *Policy) Limits() Limits { return p.limits }
