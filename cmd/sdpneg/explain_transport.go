package main

import (
	"cmp"
	"fmt"
	"io"
	"strconv"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

type explainedRTCP struct {
	OffererAddress    string              `json:"offerer_address"`
	AnswererAddress   string              `json:"answerer_address"`
	Mux               bool                `json:"mux"`
	AVPF              bool                `json:"avpf"`
	ReducedSize       bool                `json:"reduced_size,omitempty"`
	Feedback          []explainedFeedback `json:"feedback"`
	OffererBandwidth  rtcpBandwidth       `json:"offerer_bandwidth"`
	AnswererBandwidth rtcpBandwidth       `json:"answerer_bandwidth"`
}

type explainedFeedback struct {
	PayloadType uint8  `json:"payload_type"`
	Kind        string `json:"kind"`
}

// rtcpBandwidth is the b=RS and b=RR that bind one side, in bit/s.
type rtcpBandwidth struct {
	Senders   *int `json:"senders,omitempty"`
	Receivers *int `json:"receivers,omitempty"`
}

type explainedFax struct {
	Version          int                   `json:"version"`
	MaxBitRate       int                   `json:"max_bit_rate"`
	RateManagement   policy.RateManagement `json:"rate_management"`
	ErrorCorrection  string                `json:"error_correction"`
	OffererReceives  faxSizes              `json:"offerer_receives"`
	AnswererReceives faxSizes              `json:"answerer_receives"`
}

type faxSizes struct {
	MaxBuffer   int `json:"max_buffer,omitempty"`
	MaxDatagram int `json:"max_datagram,omitempty"`
}

func suiteName(offerer, answerer *negotiate.SRTP) string {
	if srtp := cmp.Or(offerer, answerer); srtp != nil {
		return srtp.Suite.String()
	}
	return ""
}

func explainRTCP(offerer, answerer *negotiate.Stream) *explainedRTCP {
	if hasDefaultRTCP(offerer) && hasDefaultRTCP(answerer) {
		return nil
	}
	r := &explainedRTCP{
		OffererAddress: offerer.RTCP.Local.String(), AnswererAddress: answerer.RTCP.Local.String(),
		Mux: offerer.RTCP.Mux, AVPF: offerer.RTCP.AVPF, ReducedSize: offerer.RTCP.ReducedSize, Feedback: []explainedFeedback{},
		OffererBandwidth: bandwidthOf(&offerer.RTCP), AnswererBandwidth: bandwidthOf(&answerer.RTCP),
	}
	for _, f := range offerer.RTCP.Feedback {
		r.Feedback = append(r.Feedback, explainedFeedback(f))
	}
	return r
}

// hasDefaultRTCP reports whether a stream has no RTCP, or plain RTCP on the next port (RFC 3550 §11).
func hasDefaultRTCP(s *negotiate.Stream) bool {
	r, next := &s.RTCP, s.Local
	next.Port++
	switch {
	case r.Mux || r.AVPF || r.ReducedSize || len(r.Feedback) > 0:
		return false
	case r.Local == negotiate.Address{} && r.SenderBandwidth == 0 && r.ReceiverBandwidth == 0:
		return true
	}
	return r.SenderBandwidth < 0 && r.ReceiverBandwidth < 0 && (r.Local == next || !r.Local.IsValid() || !s.Local.IsValid())
}

func bandwidthOf(r *negotiate.RTCP) rtcpBandwidth {
	stated := func(bits int) *int {
		if bits < 0 {
			return nil
		}
		return &bits
	}
	return rtcpBandwidth{stated(r.SenderBandwidth), stated(r.ReceiverBandwidth)}
}

// explainFax swaps the sizes, since a stream has those of its peer.
func explainFax(offerer, answerer *policy.T38) *explainedFax {
	if offerer == nil || answerer == nil {
		return nil
	}
	return &explainedFax{
		Version: offerer.Version, MaxBitRate: offerer.MaxBitRate,
		RateManagement: offerer.RateManagement, ErrorCorrection: offerer.ErrorCorrection.String(),
		OffererReceives:  faxSizes{answerer.MaxBuffer, answerer.MaxDatagram},
		AnswererReceives: faxSizes{offerer.MaxBuffer, offerer.MaxDatagram},
	}
}

func (s *explainedStream) writeTransport(w io.Writer, indent, offerer, answerer string) {
	if s.Encrypted && s.DTLS == nil {
		note(w, "%sSRTP: %s", indent, cmp.Or(s.SRTPSuite, "no suite is settled in the SDP"))
	}
	if s.RTCP != nil {
		note(w, "%sRTCP: %s", indent, s.RTCP.describe(offerer, answerer))
	}
	if f := s.Fax; f != nil {
		note(w, "%sT.38: %s", indent, joinKnown("; ",
			fmt.Sprintf("version %d", f.Version), fmt.Sprintf("%d bit/s", f.MaxBitRate), string(f.RateManagement),
			"error correction: "+f.ErrorCorrection,
			prefixed(offerer+" takes ", f.OffererReceives.describe()), prefixed(answerer+" takes ", f.AnswererReceives.describe())))
	}
}

func (r *explainedRTCP) describe(offerer, answerer string) string {
	parts := []string{joinKnown(", ", prefixed(offerer+" at ", r.OffererAddress), prefixed(answerer+" at ", r.AnswererAddress))}
	if r.Mux {
		parts[0] = "on the RTP port"
	}
	if r.AVPF {
		parts = append(parts, "AVPF")
	}
	if r.ReducedSize {
		parts = append(parts, "reduced size")
	}
	parts = append(parts, r.describeFeedback()...)
	parts = append(parts, prefixed(offerer+" within ", r.OffererBandwidth.describe()), prefixed(answerer+" within ", r.AnswererBandwidth.describe()))
	return joinKnown("; ", parts...)
}

// describeFeedback names each kind once, with its payload types.
func (r *explainedRTCP) describeFeedback() []string {
	var kinds []string
	at := map[string]int{}
	for _, f := range r.Feedback {
		if _, ok := at[f.Kind]; !ok {
			at[f.Kind], kinds = len(kinds), append(kinds, f.Kind+" for")
		}
		kinds[at[f.Kind]] += " " + strconv.Itoa(int(f.PayloadType))
	}
	return kinds
}

func (b rtcpBandwidth) describe() string {
	line := func(name string, bits *int) string {
		if bits == nil {
			return ""
		}
		return fmt.Sprintf("b=%s:%d", name, *bits)
	}
	return joinKnown(", ", line("RS", b.Senders), line("RR", b.Receivers))
}

func (s faxSizes) describe() string {
	size := func(what string, octets int) string {
		if octets == 0 {
			return ""
		}
		return what + " of " + plural(octets, "octet")
	}
	return joinKnown(" and ", size("datagrams", s.MaxDatagram), size("a buffer", s.MaxBuffer))
}
