package negotiate

import (
	"errors"
	"strings"
	"sync"

	"github.com/pion/sdp/v3"

	"github.com/sdpneg/sdpneg/internal/printable"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/policy"
)

// A Description is one session description: an offer, an answer or a
// declaration. It is immutable. A nil one has no text.
type Description struct {
	text  string
	once  sync.Once // what we wrote is indexed only if somebody asks
	index *sdptext.Description
}

// Parse reads a description within [policy.DefaultLimits]. It reads liberally:
// other line ends and encodings, lines out of order and missing lines are
// accepted where the meaning is clear. It does not keep data.
//
// The error is an [*Error] that wraps [ErrMalformed] or [ErrTooLarge].
func Parse(data []byte) (*Description, error) { return ParseWithin(data, policy.DefaultLimits()) }

// ParseWithin is [Parse] with other limits.
func ParseWithin(data []byte, limits policy.Limits) (*Description, error) {
	return described(sdptext.Read(data, sdptext.Limits(limits)))
}

// FromPion takes a description that pion/sdp parsed or that the host built. It
// neither changes nor keeps sd.
func FromPion(sd *sdp.SessionDescription) (*Description, error) {
	return described(sdptext.FromPion(sd, unlimited))
}

// unlimited is for text that is in memory already. A session still applies its policy's limits.
var unlimited = sdptext.Limits{Bytes: 1<<31 - 1, Sections: 1<<31 - 1}

func described(index *sdptext.Description, err error) (*Description, error) {
	if err == nil {
		return &Description{text: index.Text, index: index}, nil
	}
	refusal := &Error{Err: ErrMalformed, Detail: err.Error()}
	if cause := new(sdptext.Error); errors.As(err, &cause) {
		refusal.Line, refusal.Detail = cause.Line, cause.Cause
		if cause.TooLarge {
			refusal.Err, refusal.Detail = ErrTooLarge, strings.TrimPrefix(cause.Cause, "too large: ")
		}
	}
	return nil, refusal
}

func (d *Description) read() *sdptext.Description {
	d.once.Do(func() {
		if d.index == nil {
			d.index = reread(d.text)
		}
	})
	return d.index
}

// reread indexes text that we wrote or have read before. No text gives an empty description.
func reread(text string) *sdptext.Description {
	index, err := sdptext.ReadString(text, unlimited)
	if err != nil {
		return &sdptext.Description{}
	}
	return index
}

// Bytes returns the text, in a new slice: strict SDP with CRLF if a session
// wrote it, and otherwise what was read, as UTF-8.
func (d *Description) Bytes() []byte {
	if d == nil {
		return nil
	}
	return []byte(d.text)
}

// Pion returns the description as a new pion/sdp value.
func (d *Description) Pion() *sdp.SessionDescription {
	if d == nil {
		return nil
	}
	return d.read().Pion()
}

// String returns the text for a log, with keys and passwords masked and control
// characters escaped. Use [Description.Bytes] for the wire.
func (d *Description) String() string {
	if d == nil {
		return ""
	}
	return printable.Lines(sdptext.Mask(d.text))
}

// usable returns the index of a description that a step is given.
func (d *Description) usable(limits policy.Limits) (*sdptext.Description, error) {
	if d == nil || d.text == "" {
		return nil, &Error{Err: ErrMalformed, Detail: "there is no description"}
	}
	index := d.read()
	if len(d.text) > limits.Bytes {
		return nil, refuse(ErrTooLarge, "%d bytes, and the limit is %d", len(d.text), limits.Bytes)
	}
	if len(index.Sections) > limits.Sections {
		return nil, refuse(ErrTooLarge, "%d media sections, and the limit is %d", len(index.Sections), limits.Sections)
	}
	return index, nil
}
