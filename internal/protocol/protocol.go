// Package protocol says what the transport name of an m= line stands for.
package protocol

import "strings"

// A Protocol is the parts of a transport name. The zero value is an unknown one.
type Protocol uint8

// The parts.
const (
	RTP      Protocol = 1 << iota
	Secure            // the SRTP profiles
	Feedback          // the AVPF profiles
	DTLS
	UDPTL
	SCTP
)

// names has the usual name of each protocol first.
var names = [...]struct {
	name     string
	protocol Protocol
}{
	{"RTP/AVP", RTP},
	{"UDP/TLS/RTP/SAVPF", RTP | Secure | Feedback | DTLS},
	{"RTP/SAVP", RTP | Secure},
	{"RTP/AVPF", RTP | Feedback},
	{"RTP/SAVPF", RTP | Secure | Feedback},
	{"UDP/TLS/RTP/SAVP", RTP | Secure | DTLS},
	{"UDP/DTLS/SCTP", SCTP | DTLS},
	{"udptl", UDPTL},
	{"TCP/DTLS/RTP/SAVPF", RTP | Secure | Feedback | DTLS},
	{"TCP/DTLS/RTP/SAVP", RTP | Secure | DTLS},
	{"TCP/DTLS/SCTP", SCTP | DTLS},
	{"DTLS/SCTP", SCTP | DTLS},
}

// Parse reads a name in any case.
func Parse(name string) Protocol {
	for i := range names {
		if known := names[i].name; len(known) == len(name) && strings.EqualFold(known, name) {
			return names[i].protocol
		}
	}
	return 0
}

// Has reports whether p has every one of the parts.
func (p Protocol) Has(parts Protocol) bool { return p&parts == parts }

// String returns the name that an offer writes, or "" if the parts have none.
func (p Protocol) String() string {
	for i := range names {
		if names[i].protocol == p {
			return names[i].name
		}
	}
	return ""
}
