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
// descriptions or plain SDP, any of them gzipped.
//
// A broken rule is a finding and no error. The error wraps [ErrNoSDP] or
// [ErrDamaged]; the summary is valid even then.
func Read(c *conformance.Checker, name string, r io.Reader, h Handler) (Summary, error) {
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
		in = bufio.NewReaderSize(unzipped, headSize)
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

// resume puts back the error that a Peek took from in.
func resume(in *bufio.Reader, err error) io.Reader {
	if err == nil {
		return in
	}
	return io.MultiReader(io.LimitReader(in, int64(in.Buffered())), failing{err})
}

type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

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

// A meter counts the bytes read through it.
type meter struct {
	io.Reader
	bytes int64
}

func (m *meter) Read(p []byte) (int, error) {
	n, err := m.Reader.Read(p)
	m.bytes += int64(n)
	return n, err
}
