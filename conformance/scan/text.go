package scan

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/internal/dialog"
	"github.com/sdpneg/sdpneg/internal/textinput"
	"github.com/sdpneg/sdpneg/negotiate"
)

// readText reads anything but a capture. whole is all of r if that is short, or else nil.
func (s *scanner) readText(r io.Reader, whole []byte) error {
	// A bare description waits for what follows: it may be all there is, or be cut by an error.
	var held *textinput.Item
	items, oversize, in := 0, false, &untilError{Reader: r}
	err := textinput.Read(in, func(item textinput.Item) error {
		s.progress()
		items++
		if item.Cut && !s.refusesSize(item.SDP) {
			s.tracker.Cut++
			oversize = true
			return nil
		}
		if held != nil {
			s.item(s.place(*held), *held)
		}
		if held = &item; item.Message != nil || item.Type != "" {
			held = nil
			s.item(s.place(item), item)
		}
		return nil
	})
	var unreadable error
	switch err = cmp.Or(in.err, err); {
	case err != nil:
		if held != nil {
			s.tracker.Cut++
		}
		return fmt.Errorf("%w: after %d bytes: %w", ErrDamaged, s.input.bytes, err)
	case items == 0 && whole != nil:
		unreadable = s.description(conformance.Source{SDP: whole, File: s.name})
	case held != nil && items == 1:
		unreadable = s.description(s.place(*held).Source(held.SDP))
	case held != nil:
		s.item(s.place(*held), *held)
	}
	switch {
	case unreadable != nil:
		return fmt.Errorf("%w: %w", ErrNoSDP, s.unnamed(unreadable))
	case s.summary().Descriptions > 0:
		return nil
	case oversize:
		return fmt.Errorf("%w: a description in text is read only up to 4 MiB", ErrNoSDP)
	case s.tracker.Cut > 0:
		return fmt.Errorf("%w: every SDP body ends before its Content-Length does, or is over 4 MiB", ErrNoSDP)
	case s.messages > 0:
		return fmt.Errorf("%w: no SIP or RTSP message has an SDP body (%d read)", ErrNoSDP, s.messages)
	}
	return fmt.Errorf("%w: it is not a capture, and has no SIP or RTSP message and no v= line (headers are read up to 256 KiB)", ErrNoSDP)
}

// refusesSize reports whether the start of a description is already over the
// checker's limits, so that the checker says so and judges none of it.
func (s *scanner) refusesSize(start []byte) bool {
	_, err := s.checker.Description(conformance.Source{SDP: start})
	return errors.Is(err, negotiate.ErrTooLarge)
}

func (s *scanner) place(item textinput.Item) dialog.Sighting {
	return dialog.Sighting{File: s.name, Line: item.Line, OneLine: item.OneLine, From: item.From, To: item.To}
}

func (s *scanner) item(at dialog.Sighting, item textinput.Item) {
	switch {
	case item.Message != nil:
		s.messages++
		s.tracker.Message(at, item.Message)
	case item.Type != "":
		s.tracker.Signal(at, item.Type, item.SDP)
	default:
		source := at.Source(item.SDP)
		if s.description(source) != nil { // one among others is a finding
			s.bare++
			s.checker.NewCall(s.finding).Other(conformance.Caller, source)
		}
	}
}

// description checks SDP that came in no message.
func (s *scanner) description(source conformance.Source) error {
	report, err := s.checker.Description(source)
	if err != nil {
		return err
	}
	s.bare++
	for _, f := range report.Findings {
		s.finding(f)
	}
	s.exchange(dialog.Exchange{Offer: source, Declarative: true})
	return nil
}

// unnamed takes the input's name off a checker's error, as Read's other errors have none.
func (s *scanner) unnamed(err error) error {
	if s.name == "" {
		return err
	}
	return errors.Unwrap(err)
}
