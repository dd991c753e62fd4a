package mediacheck

import (
	"net/netip"

	"github.com/sdpneg/sdpneg/internal/rule"
)

// maxFaults bounds the faults of a call. Past it, one is kept for each rule and side.
const maxFaults = 32

// A Fault is one way in which the packets to one address break a rule.
type Fault struct {
	rule.Finding                // Line is unused; Message describes the first packet
	Side         Side           // the sender
	From         netip.AddrPort // of the first packet
	Packet       int            // the number of the first packet
	Count        int            // of packets
}

type tally struct {
	Fault
	to          netip.AddrPort
	payloadType uint8
	last        int // the number of the last packet counted
}

// A trial is the judging of one packet.
type trial struct {
	*Watcher
	Packet
	leg         *leg
	payloadType uint8
}

// breaks counts the packet against a rule. It returns the fault if it is new and
// needs describing, and otherwise nil, so that a repeat formats nothing.
func (t *trial) breaks(r *rule.Rule) *Fault {
	full := len(t.faults) >= maxFaults
	for i := range t.faults {
		f := &t.faults[i]
		if f.Rule == r && f.Side == t.leg.sender && (full || f.to == t.To && f.payloadType == t.payloadType) {
			if f.last != t.Number {
				f.last = t.Number
				f.Count++
			}
			return nil
		}
	}
	fault := Fault{Finding: rule.Finding{Rule: r}, Side: t.leg.sender, From: t.From, Packet: t.Number, Count: 1}
	t.faults = append(t.faults, tally{Fault: fault, to: t.To, payloadType: t.payloadType, last: t.Number})
	return &t.faults[len(t.faults)-1].Fault
}

// describe sets the message and, unless cite is empty, a clause other than the rule's.
func (f *Fault) describe(cite, format string, args ...any) {
	f.Finding = f.Rule.At(0, format, args...)
	if cite != "" {
		f.Cite = cite
	}
}
