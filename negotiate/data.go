package negotiate

import (
	"math"
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/protocol"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/policy"
)

// DataChannels is an SCTP association over DTLS (RFC 8841).
type DataChannels struct {
	LocalPort, PeerPort uint16 // of SCTP; 0 closes the association
	// MaxMessageSize is the largest message that the peer takes, in octets; 0 for any.
	MaxMessageSize int
}

const (
	dataFormat         = "webrtc-datachannel"
	usualSCTPPort      = 5000
	defaultMessageSize = 64 << 10 // RFC 8841 §6.1
)

func hasData(pol *policy.Policy) bool { return pol.DataChannels() > 0 && pol.DTLS() != policy.Off }

// sctpPort returns a section's port. The drafts of RFC 8841 had it as the format, which is the legacy form.
func sctpPort(s *sdptext.Section) (port uint16, legacy bool) {
	if n, err := strconv.ParseUint(s.Formats, 10, 16); err == nil {
		return uint16(n), true
	}
	if n, err := strconv.ParseUint(s.First(sdptext.SCTPPort).Value, 10, 16); err == nil {
		return uint16(n), false
	}
	return usualSCTPPort, false
}

// answerData keeps our SCTP port while the peer keeps its own, and changes it when the peer does (RFC 8841 §10.3).
func (st *step) answerData(d *draft) *Cause {
	offered, legacy := sctpPort(d.offered)
	switch was := d.previous.Data; {
	case was == nil || offered == 0 || legacy:
		d.sctpPort = offered
	case offered == was.PeerPort && was.LocalPort != 0:
		d.sctpPort = was.LocalPort
	case offered == was.LocalPort:
		d.sctpPort = offered%math.MaxUint16 + 1
	default:
		d.sctpPort = offered
	}
	switch {
	case !hasData(st.policy):
		return unsupported(d.offered)
	case d.kind != mediatype.Application || !legacy && !strings.EqualFold(d.offered.Formats, dataFormat):
		return noCommonFormat
	}
	return d.answerDTLS()
}

func (st *step) offerData(d *draft) {
	d.protocol, d.stub, d.sctpPort, d.usesDTLS = protocol.SCTP|protocol.DTLS, dataFormat, usualSCTPPort, true
	d.proto = d.protocol.String() // RFC 9429 §5.1.2: never the legacy name
	if was := d.previous.Data; was != nil {
		d.sctpPort = was.LocalPort
	}
	if !hasData(st.policy) {
		d.rejected = &Cause{Reason: UnsupportedProtocol, Detail: "the policy has no data channels"}
	}
}

func (t text) data(d *draft, pol *policy.Policy) text {
	if strings.EqualFold(d.stub, dataFormat) {
		t = t.add("a=sctp-port:").number(uint64(d.sctpPort)).end()
	} else {
		t = t.add("a=sctpmap:").number(uint64(d.sctpPort)).add(" " + dataFormat + " 1024\r\n")
	}
	return t.add("a=max-message-size:").number(uint64(pol.DataChannels())).end()
}

func (sp *sectionPair) readData() {
	for r, s := range sp.streams {
		peer := sp.sections[role(r).other()]
		s.Data = &DataChannels{MaxMessageSize: defaultMessageSize}
		s.Data.LocalPort, _ = sctpPort(sp.sections[r])
		s.Data.PeerPort, _ = sctpPort(peer)
		if size, err := strconv.ParseUint(peer.First(sdptext.MaxMessageSize).Value, 10, 64); err == nil {
			s.Data.MaxMessageSize = int(min(size, 1<<31-1))
		}
	}
}
