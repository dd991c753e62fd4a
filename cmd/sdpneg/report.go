package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/sdpneg/sdpneg/negotiate"
)

// reportExchange says what the last exchange left out, and where the peer departs from the RFCs.
func reportExchange(w io.Writer, session *negotiate.Session) {
	reportStreams(w, session.Streams())
	for _, deviation := range session.Deviations() {
		note(w, "deviation: %v", deviation)
	}
}

// reportRefusal gives each section's reasons, if a refused step has them.
func reportRefusal(w io.Writer, err error) {
	if refusal := new(negotiate.Error); errors.As(err, &refusal) {
		reportStreams(w, refusal.Streams)
	}
}

// reportSIP says how a SIP stack would refuse the peer's description. A failure of our own is no refusal.
func reportSIP(w io.Writer, err error) {
	if !errors.As(err, new(*negotiate.Error)) || errors.Is(err, negotiate.ErrHost) {
		return
	}
	r := negotiate.SIPRefusalFor(err)
	if errors.Is(err, negotiate.ErrInvalidAnswer) {
		note(w, "SIP: an answer cannot be refused; end the call, with the reason %d %s", r.Status, r.Phrase)
	} else {
		note(w, "SIP: %d %s", r.Status, r.Phrase)
	}
	note(w, "Warning: %s", r.Warning("sdpneg"))
}

// reportChanges says what a host would have to restart.
func reportChanges(w io.Writer, streams []negotiate.Stream) {
	for _, s := range streams {
		switch {
		case s.Changed.Has(negotiate.Started | negotiate.Stopped):
			note(w, "%s: %v", streamName(s), s.Changed)
		case s.Rejected == nil:
			note(w, "%s: changed: %v", streamName(s), s.Changed)
		}
	}
}

func reportStreams(w io.Writer, streams []negotiate.Stream) {
	for _, s := range streams {
		for _, drop := range s.Dropped {
			note(w, "%s: dropped %v", streamName(s), drop)
		}
		if s.Rejected != nil {
			note(w, "%s: rejected: %v", streamName(s), s.Rejected)
		}
	}
}

func streamName(s negotiate.Stream) string { return fmt.Sprintf("stream %d (%s)", s.Index, s.Media) }
