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
