// Package t38 reads, agrees and writes the attributes of fax over UDPTL.
package t38

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/policy"
)

// Format is what the m= line lists.
const Format = "t38"

// corrections are the values of T38FaxUdpEC, by policy.ErrorCorrection.
var corrections = []string{"t38UDPNoEC", "t38UDPRedundancy", "t38UDPFEC"}

// Read returns what a section states. Names and values are read in any case,
// and a value that is missing or illegal is the zero one.
func Read(s *sdptext.Section) policy.T38 {
	var p policy.T38
	for line := range s.All(sdptext.Other) {
		value := strings.TrimSpace(line.Value)
		is := func(name string) bool { return strings.EqualFold(value, name) }
		switch strings.ToLower(strings.TrimSpace(line.Key)) {
		case "t38faxversion":
			p.Version = number(value)
		case "t38maxbitrate":
			p.MaxBitRate = number(value)
		case "t38faxmaxbuffer":
			p.MaxBuffer = number(value)
		case "t38faxmaxdatagram":
			p.MaxDatagram = number(value)
		case "t38faxratemanagement":
			for _, known := range [...]policy.RateManagement{policy.TransferredTCF, policy.LocalTCF} {
				if is(string(known)) {
					p.RateManagement = known
				}
			}
		case "t38faxudpec":
			p.ErrorCorrection = max(p.ErrorCorrection, policy.ErrorCorrection(max(slices.IndexFunc(corrections, is), 0)))
		}
	}
	return p
}

func number(text string) int {
	n, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return 0
	}
	return int(n)
}

// Agree returns the answerer's parameters, cut down to the offer's. The sizes stay its own.
func Agree(offered, answerer policy.T38) policy.T38 {
	agreed := answerer
	agreed.Version = min(offered.Version, answerer.Version)
	agreed.MaxBitRate = min(cmp.Or(offered.MaxBitRate, answerer.MaxBitRate), cmp.Or(answerer.MaxBitRate, offered.MaxBitRate))
	agreed.RateManagement = cmp.Or(offered.RateManagement, answerer.RateManagement, policy.TransferredTCF)
	agreed.ErrorCorrection = min(offered.ErrorCorrection, answerer.ErrorCorrection)
	return agreed
}

// Append appends the attribute lines.
func Append(b []byte, p policy.T38) []byte {
	b = fmt.Appendf(b, "a=T38FaxVersion:%d\r\na=T38MaxBitRate:%d\r\na=T38FaxRateManagement:%s\r\n", p.Version, p.MaxBitRate, p.RateManagement)
	if p.MaxBuffer != 0 {
		b = fmt.Appendf(b, "a=T38FaxMaxBuffer:%d\r\n", p.MaxBuffer)
	}
	if p.MaxDatagram != 0 {
		b = fmt.Appendf(b, "a=T38FaxMaxDatagram:%d\r\n", p.MaxDatagram)
	}
	if p.ErrorCorrection != policy.T38NoEC {
		b = fmt.Appendf(b, "a=T38FaxUdpEC:%s\r\n", corrections[p.ErrorCorrection])
	}
	return b
}
