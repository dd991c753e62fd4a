// Package sdptext reads SDP liberally into numbered lines, and notes each
// deviation from RFC 8866. It knows the grammar, not offer/answer.
package sdptext

import (
	"iter"
	"net/netip"
	"time"

	"github.com/sdpneg/sdpneg/internal/rule"
)

// A Description is one session description. Its strings are slices of Text,
// and it is never changed once read.
type Description struct {
	Text     string // the source, as UTF-8
	Origin   Origin
	Session  Level
	Sections []Section
	Findings []rule.Finding
}

// Origin is the o= line. The numbers stay text, because peers overflow them.
type Origin struct {
	Line                          int // 0 when the line is missing
	Username, ID, Version         string
	Network, AddressType, Address string
}

// A Line is one field, without surrounding white space.
type Line struct {
	Type   byte   // 'a', 'c', ...
	Attr   Attr   // which attribute; Other for the unknown ones and for other types
	Number int32  // 1-based, in the source
	Key    string // the attribute's name as written; empty for other types
	Value  string // what follows "a=name:", or "x=" for other types
}

// A Level is the lines of the session part or of one media section, less its m= line.
type Level struct {
	Lines   []Line
	present uint64 // one bit for each Attr among Lines
}

// Has reports whether the level holds the attribute.
func (l *Level) Has(attr Attr) bool { return l.present&(1<<attr) != 0 }

// First returns the first line with the attribute, or a Line whose Number is 0.
func (l *Level) First(attr Attr) Line {
	for line := range l.All(attr) {
		return line
	}
	return Line{}
}

// All yields the lines with the attribute, in order.
func (l *Level) All(attr Attr) iter.Seq[Line] {
	return func(yield func(Line) bool) {
		if !l.Has(attr) {
			return
		}
		for i := range l.Lines {
			if line := &l.Lines[i]; line.Attr == attr && line.Type == 'a' && !yield(*line) {
				return
			}
		}
	}
}

// Fields yields the lines of one type, in order.
func (l *Level) Fields(lineType byte) iter.Seq[Line] {
	return func(yield func(Line) bool) {
		for i := range l.Lines {
			if l.Lines[i].Type == lineType && !yield(l.Lines[i]) {
				return
			}
		}
	}
}

// A Section is one m= line and what follows it. The fields from Connection on
// hold the values in force: the section's own, or else the session's.
type Section struct {
	Level
	Line         int
	Media, Proto string // as written
	Formats      string // as written: tokens between white space; may be empty
	Port         uint16
	PortCount    int // 0 when not written

	Connection    Connection
	Direction     Attr // SendRecv, SendOnly, RecvOnly or Inactive
	DirectionLine int  // 0 when the default applies
	PacketTime    Duration
	MaxPacketTime Duration
	AS, TIAS      Bandwidth
}

// Connection is a c= line.
type Connection struct {
	Line  int        // 0 when there is no usable one
	IP    netip.Addr // invalid for a host name
	Name  string     // the host name; empty for an IP address
	IPv6  bool       // the family of IP, or the declared one for a name
	TTL   int        // -1 when not written
	Count int        // of layered multicast addresses; 0 when not written
}

// Duration is a valid, positive a=ptime or a=maxptime.
type Duration struct {
	Line  int // 0 when absent
	Value time.Duration
}

// Bandwidth is a valid b= line.
type Bandwidth struct {
	Line          int // 0 when absent
	BitsPerSecond int64
}
