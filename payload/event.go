package payload

import (
	"encoding/binary"
	"strings"
	"time"
	"unicode"

	"github.com/pion/rtp"
)

// The layout of an event report (RFC 4733 §2.3).
const (
	eventSize       = 4
	eventEndBit     = 0x80
	eventMaxVolume  = 0x3F
	eventMaxSegment = 0xFFFF // ticks
)

// dtmfKeys has each key at the index of its event code (RFC 4733 §3.2).
const dtmfKeys = "0123456789*#ABCD"

// TelephoneEvent is one key press, or another named event of RFC 4733.
type TelephoneEvent struct {
	// Code names the event. 0 to 15 are the DTMF keys; see [DTMFCode].
	Code uint8
	// Volume is the level in dB below 0 dBm0, from 0 to 63. Phones usually send 10.
	Volume uint8
	// Duration is the length of the whole event.
	Duration time.Duration
}

// DTMFCode returns the event code of a key: 0 to 9, *, #, or A to D in either case.
func DTMFCode(key rune) (code uint8, ok bool) {
	i := strings.IndexRune(dtmfKeys, unicode.ToUpper(key))
	return uint8(max(i, 0)), i >= 0
}

// Key returns the DTMF key of the event, and false if it is not one.
func (e TelephoneEvent) Key() (rune, bool) {
	if int(e.Code) >= len(dtmfKeys) {
		return 0, false
	}
	return rune(dtmfKeys[e.Code]), true
}

// TelephoneEvent returns the event in a frame of a telephone-event format, and
// false if the frame holds none.
func (f Frame) TelephoneEvent() (TelephoneEvent, bool) {
	if f.Kind != Event || len(f.Data) != eventSize {
		return TelephoneEvent{}, false
	}
	return TelephoneEvent{Code: f.Data[0], Volume: f.Data[1] & eventMaxVolume, Duration: f.Duration}, true
}

// SendEvent starts an event now, or after those that are already waiting. Its
// packets come out of Packetize and Skip, one each packet time, as they move the
// timeline. Passing a received Event frame to Packetize does the same.
func (p *Packetizer) SendEvent(e TelephoneEvent) error {
	switch {
	case p.active == nil:
		return errOnHold()
	case p.events == nil:
		return refuse(ErrNoPacketizer, "RFC 4733 §2.5.1.1", "telephone-event was not negotiated")
	}
	if err := p.events.check(e); err != nil {
		return err
	}
	p.events.enqueue(e, p.timestamp)
	return nil
}

// EndEvent cuts short the event of the last SendEvent, for a key whose duration was
// not known when it went down. It does nothing if there is none.
func (p *Packetizer) EndEvent() {
	if p.events != nil {
		p.events.cutShort()
	}
}

// EventPending reports whether an event has packets still to be sent. They go out
// as the timeline moves, so call Skip while there is no audio.
func (p *Packetizer) EventPending() bool { return p.events != nil && len(p.events.queue) > 0 }

func eventCodec() Codec {
	return Codec{
		Kinds:       []Kind{Event},
		NewPacker:   newEventPacker,
		NewUnpacker: func(s Setup) (Unpacker, error) { return &eventUnpacker{clock(s.ClockRate)}, nil },
	}
}

func eventReport(e TelephoneEvent, end bool, ticks int64) (report [eventSize]byte) {
	report[0], report[1] = e.Code, e.Volume
	if end {
		report[1] |= eventEndBit
	}
	binary.BigEndian.PutUint16(report[2:], uint16(min(ticks, eventMaxSegment)))
	return report
}

// eventUnpacker gives a frame for each report, with Talkspurt for the marker. An
// eventTracker makes whole events of them.
type eventUnpacker struct{ clock clock }

func (u *eventUnpacker) Unpack(dst []Frame, p *rtp.Packet) ([]Frame, error) {
	if len(p.Payload)%eventSize != 0 {
		return dst, refuse(ErrMalformed, "RFC 4733 §2.3", "%d octets are not whole event reports of %d", len(p.Payload), eventSize)
	}
	f := Frame{Kind: Event, Timestamp: p.Timestamp, PayloadType: p.PayloadType}
	for data := p.Payload; len(data) > 0; data = data[eventSize:] {
		ticks := binary.BigEndian.Uint16(data[2:])
		f.Data, f.Duration = data[:eventSize:eventSize], u.clock.duration(int64(ticks))
		// Reports before the last may go on with an event, marker or not (RFC 4733 §2.5.1.5).
		f.Talkspurt = p.Marker && len(data) == eventSize
		dst = append(dst, f)
		f.Timestamp += uint32(ticks) // RFC 4733 §2.5.2.4
	}
	return dst, nil
}

// convert returns ticks of c as ticks of another clock.
func (c clock) convert(ticks int64, to clock) int64 {
	return (ticks*int64(to) + int64(c)/2) / int64(c)
}
