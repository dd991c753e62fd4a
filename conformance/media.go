package conformance

import (
	"net/netip"
	"time"

	"github.com/sdpneg/sdpneg/internal/mediacheck"
)

// A Packet is one UDP datagram.
type Packet struct {
	Number   int // in its capture
	Time     time.Time
	From, To netip.AddrPort
	Data     []byte // the UDP payload; it is not kept
	Cut      bool   // the capture has only the start of Data
}

// Addresses returns where the call's media may arrive, so far.
func (c *Call) Addresses() []netip.AddrPort { return c.media.Addresses() }

// Packet checks a datagram against what was agreed, and reports whether it is
// RTP of one of the call's streams, valid or not. Its faults wait for [Call.End].
func (c *Call) Packet(p Packet) (matched bool) { return c.media.Packet(mediacheck.Packet(p)) }

// End reports the faults of the media, each once with a count.
func (c *Call) End() {
	for _, f := range c.media.End() {
		if c.checker.disabled[f.Rule] {
			continue
		}
		sender, as := Party(f.Side), answering
		if sender == c.offerer {
			as = laterOffer
		}
		s := Source{File: c.file, Packet: f.Packet, CallID: c.callID, Sender: f.From.String()}
		f.Line = 0
		finding := c.checker.finding(f.Finding, &s, as)
		finding.Count = f.Count
		c.report(finding)
	}
}
