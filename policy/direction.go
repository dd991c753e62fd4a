package policy

import (
	"fmt"
	"slices"
	"strings"
)

// Direction is which way media flows, as one side sees it.
type Direction uint8

// The directions. Each bit takes one way away, so the zero value is SendRecv.
const (
	SendRecv Direction = iota
	SendOnly
	RecvOnly
	Inactive
)

var directionNames = []string{"sendrecv", "sendonly", "recvonly", "inactive"}

// Sends reports whether this side sends.
func (d Direction) Sends() bool { return d&RecvOnly == 0 }

// Receives reports whether this side receives.
func (d Direction) Receives() bool { return d&SendOnly == 0 }

// Reverse returns the same flow as the other side sees it.
func (d Direction) Reverse() Direction { return d&SendOnly<<1 | d&RecvOnly>>1 }

// And returns the flow that both directions allow.
func (d Direction) And(other Direction) Direction { return d | other }

// String returns the name of the SDP attribute.
func (d Direction) String() string { return enumName(directionNames, d) }

// MarshalText returns the name of the SDP attribute.
func (d Direction) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads the name of the SDP attribute.
func (d *Direction) UnmarshalText(text []byte) error {
	return parseEnum(d, "direction", directionNames, string(text))
}

func enumName[E ~uint8](names []string, value E) string {
	if int(value) >= len(names) {
		return fmt.Sprintf("%%!(%d)", uint8(value))
	}
	return names[value]
}

func parseEnum[E ~uint8](value *E, what string, names []string, text string) error {
	i := slices.Index(names, strings.ToLower(text))
	if i < 0 {
		return unknown(what, text, names)
	}
	*value = E(i)
	return nil
}
