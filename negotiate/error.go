package negotiate

import (
	"errors"
	"fmt"
	"strconv"
)

// What can go wrong in a step, for [errors.Is]. Each comes wrapped in an [*Error].
var (
	// ErrMalformed means that the text is not a readable description.
	ErrMalformed = errors.New("malformed SDP")
	// ErrTooLarge means that a description is over a limit.
	ErrTooLarge = errors.New("SDP too large")
	// ErrNotAcceptable means that an offer or declaration has nothing that we
	// can use, or that a strict policy refuses it.
	ErrNotAcceptable = errors.New("not acceptable")
	// ErrOfferPending means that our own offer awaits its answer. From
	// [Session.Answer], this is glare (RFC 3264 §4).
	ErrOfferPending = errors.New("our offer is pending")
	// ErrNoOffer means that there is no pending offer to finish or withdraw.
	ErrNoOffer = errors.New("no offer is pending")
	// ErrInvalidAnswer means that an answer does not fit the offer.
	ErrInvalidAnswer = errors.New("invalid answer")
	// ErrHost means that the host's part failed: it gave no address, asked for
	// something impossible, or its callback or random source returned an error.
	ErrHost = errors.New("local error")
)

// An Error is a refused step.
type Error struct {
	Err     error    // one of the Err values of this package
	Line    int      // in the peer's description; 0 if no one line is at fault
	Detail  string   // the cause
	Cite    string   // the clause, if there is one
	Streams []Stream // when nothing is usable: each section, with its reasons

	host    error
	warning int // the SIP warning code, if a specific one fits
}

// Error returns the kind of error, the line, the cause and the clause.
func (e *Error) Error() string {
	text := e.Err.Error()
	if e.Line != 0 {
		text += ": line " + strconv.Itoa(e.Line)
	}
	if e.Detail != "" {
		text += ": " + e.Detail
	}
	return cited(text, e.Cite)
}

// Unwrap returns Err and, if the host's own code failed, its error too.
func (e *Error) Unwrap() []error {
	if e.host == nil {
		return []error{e.Err}
	}
	return []error{e.Err, e.host}
}

func cited(text, cite string) string {
	if cite == "" {
		return text
	}
	return text + " (" + cite + ")"
}

func refuse(kind error, format string, args ...any) *Error {
	return &Error{Err: kind, Detail: fmt.Sprintf(format, args...)}
}

func hostFailed(what string, err error) *Error {
	return &Error{Err: ErrHost, Detail: what + ": " + err.Error(), host: err}
}

// nothingUsable explains, by the first section that was wanted, why no stream is left.
func (s *Session) nothingUsable(kind error, streams []Stream) *Error {
	refusal := &Error{Err: kind, Detail: "no stream is usable", Streams: streams}
	for i := range streams {
		stream := &streams[i]
		why := stream.obstacle()
		if why == nil || why.Reason == Disabled || why.Reason == RejectedByPeer && stream.Line != 0 {
			continue
		}
		refusal.Line, refusal.Cite, refusal.warning = stream.Line, why.Cite, warningFor(stream, why, s.addable())
		refusal.Detail += fmt.Sprintf(": %s: %s", stream.Media, why.Detail)
		break
	}
	return refusal
}
