package scan

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/internal/capture"
	"github.com/sdpneg/sdpneg/internal/dialog"
)

const (
	headSize     = 64 << 10
	progressStep = 1 << 20
)

// Read checks all the SDP and media in r, which findings call name. It takes a
// pcap or pcapng capture, SIP and RTSP messages, a log of them, JSON
// descriptions or plain SDP, any of them gzipped. A nil checker has the defaults.
//
// A broken rule is a finding and no error. The error wraps [ErrNoSDP] or
// [ErrDamaged]; the summary is valid even then.
func Read(c *conformance.Checker, name string, r io.Reader, h Handler) (Summary, error) {
	if c == nil {
		c = new(conformance.Checker)
	}
	s := &scanner{checker: c, name: name, handler: h, input: meter{Reader: r}}
	s.tracker = dialog.New(c, s.finding, s.exchange)
	err := s.read()
	s.tracker.End()
	return s.summary(), err
}

type scanner struct {
	checker *conformance.Checker
	name    string
	handler Handler
	tracker *dialog.Tracker
	input   meter

	bare     int // descriptions that came in no message and with no type
	messages int
	frames   int
	shown    int64 // the bytes read at the last progress report
}

func (s *scanner) read() error {
	in := bufio.NewReaderSize(&s.input, headSize)
	head, err := in.Peek(headSize)
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		unzipped, zipErr := gzip.NewReader(resume(in, err))
		if zipErr != nil {
			return fmt.Errorf("%w: gzip header: %w", ErrDamaged, zipErr)
		}
		in = bufio.NewReaderSize(&expansion{meter: meter{Reader: unzipped}, packed: &s.input}, headSize)
		head, err = in.Peek(headSize)
	}
	if capture.Sniff(head) {
		return s.readCapture(resume(in, err))
	}
	var whole []byte
	if errors.Is(err, io.EOF) {
		whole = append([]byte{}, head...)
	}
	return s.readText(resume(in, err), whole)
}

func (s *scanner) finding(f conformance.Finding) {
	if s.handler.Finding != nil {
		s.handler.Finding(f)
	}
}

func (s *scanner) exchange(e dialog.Exchange) {
	if s.handler.Exchange != nil {
		s.handler.Exchange(Exchange(e))
	}
}

func (s *scanner) summary() Summary {
	t := s.tracker
	return Summary{
		Descriptions: t.Descriptions + s.bare, Cut: t.Cut, RTPPackets: t.RTPPackets,
		Calls: t.Calls, Evicted: t.Evicted, Packets: s.frames, Bytes: s.input.bytes,
	}
}

func (s *scanner) progress() {
	if s.handler.Progress != nil && s.input.bytes-s.shown >= progressStep {
		s.shown = s.input.bytes
		s.handler.Progress(s.summary())
	}
}
