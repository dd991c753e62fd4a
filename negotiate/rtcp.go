package negotiate

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/attr"
	"github.com/sdpneg/sdpneg/internal/protocol"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/policy"
)

// RTCP is how a stream's control packets travel. They flow whatever its direction.
type RTCP struct {
	// Local and Peer are where each side receives them: the RTP port with Mux,
	// else what a=rtcp says (RFC 3605), else the next port. Peer is not valid if
	// nothing may be sent to it.
	Local, Peer Address
	Mux         bool // RFC 5761
	ReducedSize bool // RFC 5506
	AVPF        bool // the timing rules of RFC 4585 apply
	Feedback    []Feedback
	// SenderBandwidth and ReceiverBandwidth are b=RS and b=RR in bit/s (RFC 3556):
	// the peer's, or else ours, or else -1 for the profile's share.
	SenderBandwidth, ReceiverBandwidth int
}

var muxNeeded = &Cause{UnsupportedProtocol, "one side needs RTCP on the RTP port, and the other does not have that", "RFC 5761 §5.1.1"}

func (st *step) answerMux(d *draft) *Cause {
	// In a group, these need only stand in the tagged section (RFC 9143 §9.3.1).
	has := func(a sdptext.Attr) bool {
		return d.offered.Has(a) || d.bundle != nil && d.bundle.members[0].offered.Has(a)
	}
	mode, only := st.policy.RTCPMux(), has(sdptext.RTCPMuxOnly)
	d.mux = mode != policy.Off && (has(sdptext.RTCPMux) || only)
	d.reducedSize = st.policy.ReducedSizeRTCP() && has(sdptext.RTCPRSize)
	if !d.mux && (only || mode == policy.Required) {
		return muxNeeded
	}
	return nil
}

var looksLikeRTCP = &Cause{InvalidFormat, "its number would look like RTCP on the shared port", "RFC 5761 §4"}

func collidesWithRTCP(payloadType uint8) bool { return payloadType >= 64 && payloadType <= 95 }

func (t text) rtcpBandwidth(pol *policy.Policy) text {
	if senders, receivers, stated := pol.RTCPBandwidth(); stated {
		t = t.add("b=RS:").number(uint64(senders)).end().add("b=RR:").number(uint64(receivers)).end()
	}
	return t
}

func (t text) rtcp(d *draft) text {
	// An offer names the port in case the answer refuses to share; an odd one needs it said (RFC 8866 §5.14).
	if a := d.rtcp; !d.joined && d.ice == nil && !d.borrows && (!d.mux || d.offered == nil) && (a.Port != 0 || d.address.Port%2 == 1 && d.address.Port < math.MaxUint16) {
		t = t.add("a=rtcp:").number(uint64(cmp.Or(a.Port, d.address.Port+1)))
		if a.IsValid() && !a.sameHost(d.address) {
			t = a.appendHost(t.add(" "))
		}
		t = t.end()
	}
	if d.mux {
		t = t.add("a=rtcp-mux\r\n")
	}
	if d.mux && d.bundled && !d.borrows && d.offered != nil && d.offered.Has(sdptext.RTCPMuxOnly) {
		t = t.add("a=rtcp-mux-only\r\n") // RFC 9143 §9.3.1.2
	}
	if d.reducedSize {
		t = t.add("a=rtcp-rsize\r\n")
	}
	return t
}

func (sp *sectionPair) readRTCP() *Cause {
	offered, answered := sp.sections[offerer], sp.sections[answerer]
	has := func(r role, a sdptext.Attr) bool {
		return sp.sections[r].Has(a) || sp.sides[r].Sections[sp.index].Has(a)
	}
	wanted := has(offerer, sdptext.RTCPMux) || has(offerer, sdptext.RTCPMuxOnly)
	mux := wanted && has(answerer, sdptext.RTCPMux)
	reducedSize := has(offerer, sdptext.RTCPRSize) && has(answerer, sdptext.RTCPRSize)
	if line := answered.First(sdptext.RTCPMux); line.Number != 0 && !wanted {
		sp.note(rule.AnswerUnoffered.At(int(line.Number), "the offer has no a=rtcp-mux").Against(offered.Line))
	}
	if pol := sp.limits[offerer]; !mux && pol != nil && pol.RTCPMux() == policy.Required {
		return muxNeeded
	}
	// RFC 9429 §5.1.2: with DTLS, a=rtcp-fb says as much as the profile does.
	avpf := (sp.protocol & protocol.Parse(answered.Proto)).Has(protocol.Feedback) ||
		sp.dtls[offerer] != nil && offered.Has(sdptext.RTCPFeedback) && answered.Has(sdptext.RTCPFeedback)
	for r, s := range sp.streams {
		own, peer := role(r), role(r).other()
		s.RTCP = RTCP{
			Local: rtcpAddress(sp.carrier(own), mux), Peer: rtcpAddress(sp.carrier(peer), mux), Mux: mux, ReducedSize: reducedSize, AVPF: avpf,
			SenderBandwidth: sp.rtcpBandwidth("RS:", own), ReceiverBandwidth: sp.rtcpBandwidth("RR:", own),
		}
		starved := hasNoBandwidth(sp.sections[peer]) && s.RTCP.SenderBandwidth <= 0 && s.RTCP.ReceiverBandwidth <= 0
		if !s.Peer.reachable() || !s.RTCP.Peer.reachable() || starved {
			s.RTCP.Peer = Address{} // RFC 3264 §5.1, §8.4
		}
	}
	return nil
}

func rtcpAddress(s *sdptext.Section, mux bool) Address {
	a := addressOf(s)
	if mux || a.Port == 0 {
		return a
	}
	a.Port++
	if stated, ok := attr.ParseRTCP(s.First(sdptext.RTCP).Value); ok {
		if a.Port = stated.Port; stated.IP.IsValid() || stated.Name != "" {
			a.IP, a.Name = stated.IP, stated.Name
		}
	}
	return a
}

// rtcpBandwidth takes the media level before the session level (RFC 3556 §4).
func (sp *sectionPair) rtcpBandwidth(prefix string, own role) int {
	for _, r := range [...]role{own.other(), own} {
		for _, lines := range [...][]sdptext.Line{sp.sections[r].Lines, sp.sessionBandwidths[r]} {
			for i := range lines {
				if value, ok := strings.CutPrefix(lines[i].Value, prefix); ok && lines[i].Type == 'b' {
					if n, err := strconv.ParseUint(value, 10, 31); err == nil {
						return int(n)
					}
				}
			}
		}
	}
	return -1
}

// rtcpBandwidthLines returns the first b=RS and b=RR of a level.
func rtcpBandwidthLines(level *sdptext.Level) []sdptext.Line {
	var lines []sdptext.Line
	for _, prefix := range [...]string{"RS:", "RR:"} {
		for line := range otherBandwidths(level) {
			if strings.HasPrefix(line.Value, prefix) {
				lines = append(lines, line)
				break
			}
		}
	}
	return lines
}
