package payload

import (
	"strconv"
	"time"
)

// Kind says what a [Frame] holds.
type Kind uint8

// The kinds of frame.
const (
	// Media is coded audio or video.
	Media Kind = iota
	// SID is a codec's own silence descriptor.
	SID
	// NoData is a frame time for which the sender had nothing.
	NoData
	// Lost stands for a frame that did not arrive. It is sent as NoData.
	Lost
	// ComfortNoise describes silence in a payload type of its own (RFC 3389).
	ComfortNoise
	// Event runs beside the media instead of taking a turn in it, as a key press does (RFC 4733).
	Event
)

var kindNames = [...]string{"media", "SID", "no data", "lost", "comfort noise", "event"}

// String returns the kind in words, such as "no data".
func (k Kind) String() string {
	if int(k) < len(kindNames) {
		return kindNames[k]
	}
	return "kind " + strconv.Itoa(int(k))
}

// Frame is a piece of media: one codec frame with all its channels, a run of samples,
// or a whole picture. To send audio, Data is usually enough.
// A received frame can be sent as it is.
type Frame struct {
	// Data is empty in a NoData or Lost frame.
	Data []byte
	// Duration is the frame's length. A sender sets it only where Data does not tell it.
	Duration time.Duration
	// Gap is the silence before the frame. Sending it is the same as [Packetizer.Skip].
	// For a received picture it is the time since the last one, and is negative if
	// this one is shown earlier.
	Gap time.Duration
	// Timestamp is the RTP timestamp of a received frame. A Packetizer keeps its own.
	Timestamp uint32
	// PayloadType names the format of a received frame. A Packetizer keeps its own.
	PayloadType uint8
	// Kind is Media unless set.
	Kind Kind
	// Talkspurt marks the first frame after a silence (RFC 3551 §4.1) or, in MP2T,
	// after a jump of the clock (RFC 2250 §2.1).
	Talkspurt bool
	// ModeRequest is what the frame's sender asks of the encoder at the other end.
	ModeRequest ModeRequest
}

// ModeRequest asks an AMR or AMR-WB encoder for a mode (RFC 4867 §4.3.1). It holds
// until the next one. Other formats ignore it.
type ModeRequest struct {
	// Mode is the highest mode that the encoder may use, or [AnyMode].
	Mode uint8
	// Valid is false in a frame that leaves the last request as it is.
	Valid bool
}

// AnyMode is the Mode of a [ModeRequest] that withdraws the last one.
const AnyMode = 15
