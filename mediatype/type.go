// Package mediatype knows the RTP media types: their clocks, channels, frame
// timing and static numbers, and how each parameter behaves in offer/answer.
//
// A [Type] is a registration, such as audio/G719. A [Format] is one
// configuration of it, such as G719/48000/2;interleaving=8. A [Set] finds types
// by name. Each [Param] is declared once, with a [Role]; what an offer says,
// what the answer says and what is in force each way all follow from that.
//
// Sets and formats are immutable and safe to share.
package mediatype

import (
	"slices"
	"time"
)

// Kind is the top-level media type, as an m= line names it, in lower case.
type Kind string

// The kinds of media.
const (
	Audio       Kind = "audio"
	Video       Kind = "video"
	Text        Kind = "text"
	Image       Kind = "image"
	Application Kind = "application"
)

// Companion says how a format that carries no media of its own depends on the
// others. A companion never makes a stream acceptable by itself.
type Companion uint8

// The ways to depend on other formats.
const (
	Primary       Companion = iota // not a companion
	PerClock                       // one for each RTP clock in use, like CN
	PerClockOrAny                  // the same, but a tolerant answer keeps one of another clock, like telephone-event
	WrapsFirst                     // carries the formats that it refers to; offered once, for the first, like red
	WrapsEach                      // the same, but offered for every format, like rtx
)

// A Static is a payload type number that RFC 3551 §6 assigns.
type Static struct {
	PayloadType uint8
	ClockRate   uint32
	Channels    int
}

// A Type declares a media subtype. Only Name and Kinds are required.
type Type struct {
	Name  string // the encoding name in a=rtpmap
	Kinds []Kind // the m= lines that may carry it; offers use the first

	Cite       string // the clause that defines its clock, channels and parameters
	AnswerCite string // the clause with its offer/answer rules; RFC 3264 §6.1 if empty

	ClockRates       []uint32 // the legal RTP clocks; any if empty
	DefaultClockRate uint32   // assumed in a codec spec; the only legal one if 0
	SampleRate       uint32   // where it is not the RTP clock, as for G722
	MaxChannels      int      // 1 if 0
	NominalChannels  int      // if not 0, a=rtpmap has this count whatever the media has
	Statics          []Static

	FrameTime         time.Duration // 0 for sample-based encodings, variable frames and video
	DefaultPacketTime time.Duration // 20 ms or one frame if 0, for audio

	// FrameTimeOf returns the frame time of a type in which a parameter sets it.
	// FrameTime is then the one that holds by default.
	FrameTimeOf func(Format) time.Duration

	// Bitrate returns the bit/s of one channel, at most. It is nil where that
	// is unknown, and for types with Bitrates.
	Bitrate func(Format) int
	// Bitrates lists, in rising order, the bit/s a channel among which a sender chooses.
	Bitrates []int
	// ConstantBitrate returns the one of Bitrates that a format allows, or 0 for all.
	ConstantBitrate func(Format) int
	// AllowsBitrate reports whether a format allows one of Bitrates, as an AMR
	// mode-set does for its modes. If it is nil, all are allowed.
	AllowsBitrate func(f Format, rate int) bool
	// PayloadHeader is the octets that a payload has beside its frames, at least.
	PayloadHeader int

	Companion Companion
	Params    []Param
	// OpenParams says that parameters beside Params describe the receiver that
	// states them: we write our own, and pass the peer's on to the host.
	OpenParams bool
	// RemovesUnknown says that an answer must not repeat an unknown parameter.
	RemovesUnknown bool
	// Validate finds values that contradict each other, or the clock or channels.
	// [Format.Validate] calls it last, once each of them is legal by itself.
	Validate func(Format) *Error

	plan func(Format, Path) (Plan, error) // in place of the usual one
}

func (t *Type) clone() Type {
	c := *t
	c.Kinds, c.ClockRates, c.Statics = slices.Clone(t.Kinds), slices.Clone(t.ClockRates), slices.Clone(t.Statics)
	c.Bitrates, c.Params = slices.Clone(t.Bitrates), slices.Clone(t.Params)
	return c
}

// usualClock returns the clock to assume where none is given, or 0.
func (t *Type) usualClock() uint32 {
	if t.DefaultClockRate == 0 && len(t.ClockRates) == 1 {
		return t.ClockRates[0]
	}
	return t.DefaultClockRate
}

func (t *Type) answerCite() string {
	if t.AnswerCite == "" {
		return "RFC 3264 §6.1"
	}
	return t.AnswerCite
}

// maxChannels bounds the encodings whose registration does not.
const maxChannels = 255

// unlisted stands for every type that a set lacks.
var unlisted = &Type{Cite: "RFC 8866 §6.6", MaxChannels: maxChannels, OpenParams: true}
