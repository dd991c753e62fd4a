package negotiate

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/printable"
	"github.com/sdpneg/sdpneg/mediatype"
)

// A SIPRefusal is the SIP response that fits an error (RFC 3261 §21, §20.43).
type SIPRefusal struct {
	Status      int
	Phrase      string
	WarningCode int
	WarningText string // safe to show to the peer
}

// SIPRefusalFor returns the response to a request whose SDP gave err.
//
// An answer cannot be refused. After [ErrInvalidAnswer], acknowledge the
// response and end the call; the status then suits a Reason header.
func SIPRefusalFor(err error) SIPRefusal {
	const miscellaneous = 399
	var e *Error
	if !errors.As(err, &e) || errors.Is(e.Err, ErrHost) || errors.Is(e.Err, ErrNoOffer) {
		return SIPRefusal{500, "Server Internal Error", miscellaneous, "the session could not be negotiated"}
	}
	r := SIPRefusal{488, "Not Acceptable Here", miscellaneous, e.Error()}
	switch {
	case errors.Is(e.Err, ErrMalformed):
		r.Status, r.Phrase = 400, "Bad Request"
	case errors.Is(e.Err, ErrTooLarge):
		r.Status, r.Phrase = 413, "Request Entity Too Large"
	case errors.Is(e.Err, ErrOfferPending):
		r.Status, r.Phrase = 491, "Request Pending"
	case e.warning != 0:
		r.WarningCode = e.warning
	}
	return r
}

// Warning returns the value of a Warning header. agent is our host name or a pseudonym.
func (r SIPRefusal) Warning(agent string) string {
	quoted := strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(printable.Line(r.WarningText))
	return fmt.Sprintf(`%d %s "%s"`, r.WarningCode, printable.Line(agent), quoted)
}

// warningFor returns the code of RFC 3261 §20.43 for an unusable stream, or 0.
func warningFor(s *Stream, why *Cause, kinds []mediatype.Kind) int {
	tooNarrow := func(d Drop) bool { return d.Reason == CannotSend && strings.Contains(d.Detail, "b=") }
	switch {
	case why.Reason == NoAddress:
		return 301
	case !slices.Contains(kinds, s.Media):
		return 304
	case why.Reason == UnsupportedProtocol || why.Reason == Insecure || why.Reason == NoTransport:
		return 302
	case slices.ContainsFunc(s.Dropped, tooNarrow):
		return 370
	case why.Reason == NoCommonFormat || why.Reason == CannotSend:
		return 305
	}
	return 0
}
