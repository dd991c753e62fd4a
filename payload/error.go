package payload

import (
	"errors"
	"fmt"
)

// The causes that an [Error] wraps, for [errors.Is].
var (
	// ErrMalformed is a frame, packet or parameter that its format does not allow,
	// or a zero value in the place of one from a constructor.
	ErrMalformed = errors.New("malformed")
	// ErrUnknownPayloadType is a payload type that was not negotiated.
	ErrUnknownPayloadType = errors.New("unknown payload type")
	// ErrLimit is something that would break a negotiated limit, or one of ours.
	ErrLimit = errors.New("over a limit")
	// ErrNoPacketizer is a format that can be negotiated and relayed, but not packed or unpacked.
	ErrNoPacketizer = errors.New("no packetizer")
	// ErrNotSending is a frame for a flow that is on hold.
	ErrNotSending = errors.New("not sending")
)

// Error says why a frame, a packet or a setting was refused.
type Error struct {
	// Cite is the clause behind the refusal, such as "RFC 5404 §5.6.3", if there is one.
	Cite string
	// Detail names the offending value and what is allowed.
	Detail string
	// Err is one of the package's Err values.
	Err error
}

// Error returns the cause, the detail and the clause.
func (e *Error) Error() string {
	text := fmt.Sprintf("payload: %v: %s", e.Err, e.Detail)
	if e.Cite != "" {
		text += " (" + e.Cite + ")"
	}
	return text
}

// Unwrap returns e.Err.
func (e *Error) Unwrap() error { return e.Err }

func refuse(cause error, cite, format string, args ...any) error {
	return &Error{Cite: cite, Detail: fmt.Sprintf(format, args...), Err: cause}
}

func errUnknownPayloadType(payloadType uint8) error {
	return refuse(ErrUnknownPayloadType, "RFC 3264 §6.1", "%d was not negotiated", payloadType)
}

func errRelayOnly(f Format) error {
	return refuse(ErrNoPacketizer, "", "%q (payload type %d) can only be relayed", f.Name, f.PayloadType)
}

func errOnHold() error { return refuse(ErrNotSending, "RFC 3264 §8.4", "the flow has no formats") }

func errZeroValue(name, constructor string) error {
	return refuse(ErrMalformed, "", "a zero %s cannot be used; get one from %s", name, constructor)
}
