package negotiate

import (
	"errors"
	"fmt"

	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/mediatype"
)

// A Reason is the kind of cause for which a format or a section is not used.
// The values are stable, and later releases may add more.
type Reason string

// Why a format is dropped.
const (
	NotInPolicy        Reason = "not-in-policy"       // we do not list the media type
	OtherConfiguration Reason = "other-configuration" // we list it, but with another clock, channel count or identifying parameter
	InvalidFormat      Reason = "invalid-format"      // its a=rtpmap or a=fmtp is missing or illegal
	Incompatible       Reason = "incompatible"        // one side's parameters ask for what the other cannot do
	CannotSend         Reason = "cannot-send"         // no frame fits the receiver's rate, b=, maxptime or the MTU
	NoPrimary          Reason = "no-primary"          // a companion, such as red, whose codec is gone
	NoPayloadType      Reason = "no-payload-type"     // every number is taken, or its own is
	NotPreferred       Reason = "not-preferred"       // the quirk SingleCodec keeps only the first codec
	NotInAnswer        Reason = "not-in-answer"       // the peer left it out
	NotInOffer         Reason = "not-in-offer"        // only the answer lists it
)

// Why a section is rejected.
const (
	Disabled            Reason = "disabled"             // it was offered with port 0, or left out
	RejectedByPeer      Reason = "rejected-by-peer"     // the answer has port 0, or lacks the section
	NoCommonFormat      Reason = "no-common-format"     // see the dropped formats
	UnsupportedProtocol Reason = "unsupported-protocol" // the transport is not one that the policy has
	NoAddress           Reason = "no-address"           // one side has no address of the right family
	Insecure            Reason = "insecure"             // the keys cannot be agreed, or the stream would be less secure than it must be
	NoTransport         Reason = "no-transport"         // it lacks ICE credentials, or the BUNDLE group that it needs
	InvalidSection      Reason = "invalid-section"      // the answer's section does not fit the offered one
)

// RefusedByHost is the reason for a format or section that the host took out in [OnSection].
const RefusedByHost Reason = "refused-by-host"

// A Cause says why something is not used.
type Cause struct {
	Reason Reason `json:"reason"`
	Detail string `json:"detail"`
	Cite   string `json:"cite,omitempty"` // the clause; empty for a local choice
}

// String returns the detail and the clause.
func (c Cause) String() string { return cited(c.Detail, c.Cite) }

func because(reason Reason, cite, format string, args ...any) *Cause {
	return &Cause{reason, fmt.Sprintf(format, args...), cite}
}

func causeOfFinding(reason Reason, f rule.Finding) *Cause { return &Cause{reason, f.Message, f.Cite} }

func causeOfError(reason Reason, err error) *Cause {
	if fault := new(mediatype.Error); errors.As(err, &fault) {
		return &Cause{reason, fault.Detail, fault.Cite}
	}
	return &Cause{Reason: reason, Detail: err.Error()}
}

// A Drop is a format that a stream does not use.
type Drop struct {
	PayloadType int    `json:"payload_type"` // -1 if it has none
	Format      string `json:"format"`       // as a codec spec; empty if it has no a=rtpmap
	Cause
}

// String returns the number, the format and the cause.
func (d Drop) String() string {
	switch {
	case d.PayloadType < 0:
		return fmt.Sprintf("%s: %s", d.Format, d.Cause)
	case d.Format == "":
		return fmt.Sprintf("%d: %s", d.PayloadType, d.Cause)
	}
	return fmt.Sprintf("%d %s: %s", d.PayloadType, d.Format, d.Cause)
}
