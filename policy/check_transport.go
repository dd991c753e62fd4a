package policy

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/rule"
)

const (
	mostFeedbackBytes = 128
	mostT38Version    = 4
	leastFaxBitRate   = 2400
	mostFaxBitRate    = 33600
)

// feedbackForm is an rtcp-fb-id and any tokens, one space apart (RFC 4585 §4.2). A
// parameter may have a value, as in "ccm tmmbr smaxpr=120" (RFC 5104 §7.1).
var feedbackForm = regexp.MustCompile("^[A-Za-z0-9_-]+( [A-Za-z0-9!#$%&'*+.^_`{|}~=-]+)*$")

func (p *Policy) checkSRTP() *fault {
	switch {
	case int(p.srtp) >= len(modeNames):
		return refuse("srtp", "%d is not a Mode", uint8(p.srtp))
	case p.srtp != Off && len(p.suites) == 0:
		return refuse("srtp_suites", "the list is empty: SRTP needs a suite")
	}
	for i, suite := range p.suites {
		switch {
		case !slices.Contains(allSuites(), suite):
			return refuse(itemKey("srtp_suites", i), "%d is not a Suite", uint16(suite))
		case slices.Contains(p.suites[:i], suite):
			return refuse(itemKey("srtp_suites", i), "%v is listed twice", suite)
		}
	}
	return nil
}

func (p *Policy) checkRTCP() *fault {
	if int(p.rtcpMux) >= len(modeNames) {
		return refuse("rtcp_mux", "%d is not a Mode", uint8(p.rtcpMux))
	}
	senders, receivers, _ := p.RTCPBandwidth()
	return checkBounds("rtcp_bandwidth",
		bound{"senders", senders, 0, mostBandwidth, " bit/s"},
		bound{"receivers", receivers, 0, mostBandwidth, " bit/s"})
}

// checkFeedback is strict, as each item is written into SDP as it stands.
func (p *Policy) checkFeedback() *fault {
	seen := map[string]bool{}
	for i, kind := range p.feedback {
		key, lower := itemKey("feedback", i), strings.ToLower(kind)
		switch {
		case len(kind) > mostFeedbackBytes:
			return refuse(key, "%q is longer than %d octets", rule.Excerpt(kind), mostFeedbackBytes)
		case !feedbackForm.MatchString(kind):
			return refuse(key, `%q is not a kind of feedback: want tokens with one space between them, such as "nack pli"`, rule.Excerpt(kind))
		case seen[lower]:
			return refuse(key, "%q is listed twice", kind)
		}
		seen[lower] = true
	}
	return nil
}

func (p *Policy) checkFax() *fault {
	fax, on := p.Fax()
	switch {
	case !on:
		return nil
	case !slices.Contains(rateManagementNames, string(fax.RateManagement)):
		return blame(unknown("rate management", string(fax.RateManagement), rateManagementNames), "t38.rate_management")
	case int(fax.ErrorCorrection) >= len(errorCorrectionNames):
		return refuse("t38.error_correction", "%d is not an ErrorCorrection", uint8(fax.ErrorCorrection))
	}
	return checkBounds("t38",
		bound{"version", fax.Version, 0, mostT38Version, ""},
		bound{"max_bit_rate", fax.MaxBitRate, leastFaxBitRate, mostFaxBitRate, " bit/s"},
		bound{"max_buffer", fax.MaxBuffer, 0, math.MaxUint16, " octets"},
		bound{"max_datagram", fax.MaxDatagram, 0, math.MaxUint16, " octets"})
}

func (p *Policy) checkQuirks() *fault {
	for i, quirk := range p.quirks {
		if !slices.Contains(allQuirks, quirk) {
			return blame(unknown("quirk", string(quirk), quirkNames()), itemKey("quirks", i))
		}
	}
	return nil
}

// A bound is a number in a mapping, with its range.
type bound struct {
	name               string
	value, least, most int
	unit               string
}

func checkBounds(parent string, bounds ...bound) *fault {
	for _, b := range bounds {
		if b.value < b.least || b.value > b.most {
			return refuse(childKey(parent, b.name), "%d is out of range: want %d to %d%s", b.value, b.least, b.most, b.unit)
		}
	}
	return nil
}
