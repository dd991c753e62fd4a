package attr

import (
	"net/netip"
	"strconv"
	"strings"
)

// IsUfrag reports whether a value is a legal a=ice-ufrag (RFC 8839 §5.4).
func IsUfrag(value string) bool { return isICEText(value, 4, 256) }

// IsPassword reports whether a value is a legal a=ice-pwd.
func IsPassword(value string) bool { return isICEText(value, 22, 256) }

func isICEText(text string, least, most int) bool {
	for i := range len(text) {
		if c := text[i]; !isAlphanumeric(c) && c != '+' && c != '/' {
			return false
		}
	}
	return len(text) >= least && len(text) <= most
}

func isAlphanumeric(c byte) bool { return '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z' }

// Candidate is what SDP itself needs of an a=candidate line (RFC 8839 §5.1).
type Candidate struct {
	Component int
	Transport string
	IP        netip.Addr // not valid for a name
	Port      uint16
}

// ParseCandidate reads FOUNDATION COMPONENT TRANSPORT PRIORITY ADDRESS PORT typ TYPE, and any extensions.
func ParseCandidate(value string) (Candidate, bool) {
	f := strings.Fields(value)
	if len(f) < 8 || len(f)%2 != 0 || !isICEText(f[0], 1, 32) || !strings.EqualFold(f[6], "typ") {
		return Candidate{}, false
	}
	component, errComponent := strconv.ParseUint(f[1], 10, 9)
	_, errPriority := strconv.ParseUint(f[3], 10, 32)
	port, errPort := strconv.ParseUint(f[5], 10, 16)
	ip, _ := netip.ParseAddr(f[4])
	ok := errComponent == nil && errPriority == nil && errPort == nil && component >= 1 && component <= 256
	return Candidate{int(component), f[2], ip, uint16(port)}, ok
}
