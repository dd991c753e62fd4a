// Package scan checks the SDP and the media in a capture, a log or a file. It
// recognises the input by its content, pairs offers with answers as RFC 6337
// does, and holds only the calls that are in progress.
package scan

import (
	"errors"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/negotiate"
)

var (
	// ErrNoSDP is wrapped by the error for an input that holds no whole
	// description. That error says why this may be.
	ErrNoSDP = errors.New("no SDP found")
	// ErrDamaged is wrapped by the error for an input that cannot be read to its
	// end. That error says where; all before it has been checked and reported.
	ErrDamaged = errors.New("damaged input")
)

// A Handler receives what [Read] finds, on the caller's goroutine. Each function
// is optional, and may keep what it is given.
type Handler struct {
	Finding func(conformance.Finding)
	// Exchange is called when an offer is answered, refused or left unanswered,
	// and for each description that stands alone.
	Exchange func(Exchange)
	// Progress is called about once for each megabyte read.
	Progress func(Summary)
}

// An Exchange is an offer and what became of it, or a description alone.
type Exchange struct {
	// From and To are the URIs of the caller and the callee. They and CallID are
	// empty for SDP that came in no message.
	CallID, From, To string
	// Answer.SDP is nil if no answer came.
	Offer, Answer conformance.Source
	// OfferIn and AnswerIn name the messages, as in "INVITE" and "200 INVITE".
	OfferIn, AnswerIn string
	// Status is that of the response that refused the offer, or 0.
	Status int
	// Declarative says that Offer stands alone: it is a file, an RTSP
	// description, a list of capabilities, or SDP whose partner the input lacks.
	Declarative bool
	// Agreement is nil unless the offer and the answer could both be read.
	Agreement *negotiate.Agreement
}

// A Summary counts what was read.
type Summary struct {
	Descriptions int   // whole SDP bodies; a retransmitted or forwarded message counts once
	Cut          int   // SDP bodies of which the input holds only the start; they are not judged
	RTPPackets   int   // packets matched to a stream, valid or not
	Calls        int   // SIP Call-IDs with an INVITE or with SDP
	Evicted      int   // calls given up early, because too many were in progress
	Packets      int   // frames of a capture
	Bytes        int64 // of the input, before it is decompressed
}
