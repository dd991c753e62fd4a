package sdptext

import "strings"

// An Attr identifies an attribute that the engine acts on.
type Attr uint8

// The known attributes. A [Level] has one bit for each, so 64 is the most.
const (
	Other Attr = iota
	RTPMap
	FMTP
	PTime
	MaxPTime
	SendRecv
	SendOnly
	RecvOnly
	Inactive
	RTCP
	RTCPMux
	RTCPMuxOnly
	RTCPRSize
	RTCPFeedback
	Crypto
	Mid
	Group
	BundleOnly
	ICEUfrag
	ICEPwd
	ICEOptions
	ICELite
	Candidate
	EndOfCandidates
	Fingerprint
	Setup
	TLSID
	ExtMap
	ExtMapAllowMixed
	MSID
	SSRC
	SSRCGroup
	RID
	Simulcast
	SCTPPort
	MaxMessageSize
)

var attrNames = [...]string{
	RTPMap:           "rtpmap",
	FMTP:             "fmtp",
	PTime:            "ptime",
	MaxPTime:         "maxptime",
	SendRecv:         "sendrecv",
	SendOnly:         "sendonly",
	RecvOnly:         "recvonly",
	Inactive:         "inactive",
	RTCP:             "rtcp",
	RTCPMux:          "rtcp-mux",
	RTCPMuxOnly:      "rtcp-mux-only",
	RTCPRSize:        "rtcp-rsize",
	RTCPFeedback:     "rtcp-fb",
	Crypto:           "crypto",
	Mid:              "mid",
	Group:            "group",
	BundleOnly:       "bundle-only",
	ICEUfrag:         "ice-ufrag",
	ICEPwd:           "ice-pwd",
	ICEOptions:       "ice-options",
	ICELite:          "ice-lite",
	Candidate:        "candidate",
	EndOfCandidates:  "end-of-candidates",
	Fingerprint:      "fingerprint",
	Setup:            "setup",
	TLSID:            "tls-id",
	ExtMap:           "extmap",
	ExtMapAllowMixed: "extmap-allow-mixed",
	MSID:             "msid",
	SSRC:             "ssrc",
	SSRCGroup:        "ssrc-group",
	RID:              "rid",
	Simulcast:        "simulcast",
	SCTPPort:         "sctp-port",
	MaxMessageSize:   "max-message-size",
}

// String returns the registered name, which is empty for Other.
func (a Attr) String() string {
	if int(a) >= len(attrNames) {
		return ""
	}
	return attrNames[a]
}

// isFlag reports whether the attribute is complete without a value.
func (a Attr) isFlag() bool {
	const flags uint64 = 1<<SendRecv | 1<<SendOnly | 1<<RecvOnly | 1<<Inactive | 1<<RTCPMux | 1<<RTCPMuxOnly |
		1<<RTCPRSize | 1<<BundleOnly | 1<<ICELite | 1<<EndOfCandidates | 1<<ExtMapAllowMixed
	return flags&(1<<a) != 0
}

// attrSlots is an open-addressed table of the names: a map costs several times
// as much for each line, and cannot ignore case.
var attrSlots = func() (slots [256]Attr) {
	for a := RTPMap; int(a) < len(attrNames); a++ {
		slot := attrSlot(attrNames[a])
		for slots[slot] != Other {
			slot++
		}
		slots[slot] = a
	}
	return slots
}()

func attrSlot(name string) byte {
	const lower = 0x20
	return (name[0]|lower)*7 + (name[len(name)-1]|lower)*29 + byte(len(name)&0xff)*3
}

// lookupAttr resolves a name in any case, and reports whether it is written as registered.
func lookupAttr(name string) (attr Attr, exact bool) {
	if name == "" {
		return Other, false
	}
	for slot := attrSlot(name); attrSlots[slot] != Other; slot++ {
		attr = attrSlots[slot]
		known := attrNames[attr]
		if name == known {
			return attr, true
		}
		if len(name) == len(known) && strings.EqualFold(name, known) {
			return attr, false
		}
	}
	return Other, false
}

// AttrNamed resolves an attribute's name, in any case.
func AttrNamed(name string) Attr {
	attr, _ := lookupAttr(name)
	return attr
}
