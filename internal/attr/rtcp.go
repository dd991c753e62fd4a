// Package attr holds the grammars of the attributes that describe a stream's
// transport. Each function reads one value, and reports whether it is legal.
package attr

import (
	"net/netip"
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/sdptext"
)

// RTCP is an a=rtcp line (RFC 3605 §2.1). It has an IP or a Name only if the line has an address.
type RTCP struct {
	Port uint16
	IP   netip.Addr
	Name string
}

// ParseRTCP reads PORT [IN IP4 ADDRESS].
func ParseRTCP(value string) (RTCP, bool) {
	fields := strings.Fields(value)
	if len(fields) != 1 && len(fields) != 4 {
		return RTCP{}, false
	}
	port, err := strconv.ParseUint(fields[0], 10, 16)
	r := RTCP{Port: uint16(port)}
	if err != nil || len(fields) == 1 {
		return r, err == nil
	}
	if family := strings.ToUpper(fields[1] + " " + fields[2]); family != "IN IP4" && family != "IN IP6" {
		return RTCP{}, false
	}
	host, _, _ := strings.Cut(fields[3], "/")
	if r.IP, err = netip.ParseAddr(host); err == nil {
		return r, r.IP.Zone() == ""
	}
	r.Name = host
	return r, sdptext.IsHostName(host)
}

// AnyPayloadType stands for the * of an a=rtcp-fb line.
const AnyPayloadType = -1

// Feedback is an a=rtcp-fb line (RFC 4585 §4.2).
type Feedback struct {
	PayloadType int
	Kind        string // such as "nack pli", with single spaces
}

// ParseFeedback reads PAYLOAD-TYPE KIND.
func ParseFeedback(value string) (Feedback, bool) {
	payloadType, kind, ok := rtpmap.CutPayloadType(value)
	if sdptext.HasWideGap(kind) {
		kind = strings.Join(strings.Fields(kind), " ")
	}
	if ok {
		return Feedback{int(payloadType), kind}, kind != ""
	}
	number, _ := sdptext.CutField(value)
	return Feedback{AnyPayloadType, kind}, number == "*" && kind != ""
}
