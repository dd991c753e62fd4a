package policy

import (
	"iter"
	"slices"
)

// Mode says how far this side insists on a feature.
type Mode uint8

// The modes.
const (
	Off      Mode = iota // neither offered nor accepted
	Optional             // offered and accepted, but a peer may do without
	Required             // a section without it is rejected
)

var modeNames = []string{"off", "optional", "required"}

// String returns off, optional or required.
func (m Mode) String() string { return enumName(modeNames, m) }

// MarshalText returns what String does.
func (m Mode) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText reads what String returns.
func (m *Mode) UnmarshalText(text []byte) error { return parseEnum(m, "mode", modeNames, string(text)) }

// transport is the settings for what carries the media.
type transport struct {
	srtp          Mode
	suites        []Suite
	rtcpMux       Mode
	feedback      []string
	rtcpBandwidth *[2]int
	fax           *T38
	quirks        []Quirk
}

// SRTP sets the use of SRTP with keys in the SDP (SDES, RFC 4568). Optional
// offers the keys under RTP/AVP (RFC 8643), and Required under RTP/SAVP. The
// default is Off, since the host has to encrypt, and to protect the signalling.
func SRTP(mode Mode) Option { return setting("srtp", func(s *settings) { s.srtp = mode }) }

// SRTPSuites lists the suites for [SRTP], most preferred first. The default is all of them.
func SRTPSuites(suites ...Suite) Option {
	suites = slices.Clone(suites)
	return setting("srtp_suites", func(s *settings) { s.suites = suites })
}

// RTCPMux sets whether RTCP shares the RTP port (RFC 5761). The default is Off.
func RTCPMux(mode Mode) Option { return setting("rtcp_mux", func(s *settings) { s.rtcpMux = mode }) }

// Feedback lists the RTCP feedback that the host handles, as a=rtcp-fb names
// it: "nack", "nack pli", "ccm fir". With any, video is offered with RTP/AVPF (RFC 4585).
func Feedback(kinds ...string) Option {
	kinds = slices.Clone(kinds)
	return setting("feedback", func(s *settings) { s.feedback = kinds })
}

// RTCPBandwidth states b=RS and b=RR: the RTCP bandwidth of the senders and of
// the others, in bit/s (RFC 3556). Two zeros turn RTCP off.
func RTCPBandwidth(senders, receivers int) Option {
	return setting("rtcp_bandwidth", func(s *settings) { s.rtcpBandwidth = &[2]int{senders, receivers} })
}

// SRTP returns the use of SDES.
func (p *Policy) SRTP() Mode { return p.srtp }

// SRTPSuites yields the suites for SDES, most preferred first.
func (p *Policy) SRTPSuites() iter.Seq[Suite] { return slices.Values(p.suites) }

// RTCPMux returns whether RTCP shares the RTP port.
func (p *Policy) RTCPMux() Mode { return p.rtcpMux }

// Feedback yields the RTCP feedback that the host handles.
func (p *Policy) Feedback() iter.Seq[string] { return slices.Values(p.feedback) }

// RTCPBandwidth returns b=RS and b=RR in bit/s, and whether this side states them.
func (p *Policy) RTCPBandwidth() (senders, receivers int, stated bool) {
	if p.rtcpBandwidth == nil {
		return 0, 0, false
	}
	return p.rtcpBandwidth[0], p.rtcpBandwidth[1], true
}
