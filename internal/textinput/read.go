// Package textinput finds session descriptions in text: SDP files, SIP and
// RTSP messages, logs that hold either, JSON, and strings with escaped line ends.
package textinput

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/sdpneg/sdpneg/internal/sip"
)

const (
	headSize = 64 << 10  // how much of the input decides what it is
	maxItem  = 4<<20 + 1 // one over the SDP reader's limit, so that it names the fault
	maxLine  = 8 << 20   // a longer line is read in pieces
	maxRun   = 32 << 20  // of one line with no JSON object in it, so that an endless input ends
)

// An Item is a message or a bare description. The visitor may keep it.
type Item struct {
	Line    int          // of its first line in the input, from 1
	OneLine bool         // its line ends were escaped, so all of it stands on Line
	Message *sip.Message // or nil; a body starts on Line+Body.Line-1, unless OneLine
	SDP     []byte       // if Message is nil
	Cut     bool         // SDP is only the start of a description of over 4 MiB

	Type     string // "offer", "answer" or "pranswer", if JSON says so
	From, To string // the hop's addresses, as far as a log names them
}

// Read visits every item in r, in order. It stops at the first error from r or
// visit, and returns it.
//
// An SDP file and a description in a string keep their octets, faults and all.
// Text from a log or a message file loses the logger's decoration and gets CRLF
// line ends.
func Read(r io.Reader, visit func(Item) error) error {
	in, err := decoded(r)
	if err != nil {
		return err
	}
	head, err := in.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if isPlain(head) {
		return readPlain(in, visit)
	}
	var whole []byte
	if len(head) < headSize && resemblesSDP(head) {
		whole = bytes.Clone(head)
	}
	var text io.Reader = in
	if bytes.Count(head, []byte("\r")) > 1 && !bytes.Contains(head, []byte("\n")) {
		text = crReader{in}
	}
	out := &output{visit: visit}
	log := logReader{out: out}
	err = eachLine(text, func(number int, line []byte) error {
		log.line(number, line)
		return out.err
	})
	log.end()
	out.release()
	if out.count == 0 && whole != nil {
		out.send(Item{Line: 1, SDP: whole})
	}
	if out.err != nil {
		return out.err
	}
	return err
}

// A crReader reads a log whose lines end with CR alone.
type crReader struct{ io.Reader }

func (r crReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for i, c := range p[:n] {
		if c == '\r' {
			p[i] = '\n'
		}
	}
	return n, err
}

// eachLine passes each line with its end. The line is valid during the call.
func eachLine(r io.Reader, use func(number int, line []byte) error) error {
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, maxLine)
	lines.Split(splitLine)
	for number, run := 1, 0; lines.Scan(); {
		line := lines.Bytes()
		if err := use(number, line); err != nil {
			return err
		}
		switch run += len(line); {
		case line[len(line)-1] == '\n':
			number, run = number+1, 0
		case bytes.Contains(line, []byte(`{"`)):
			run = 0
		case run > maxRun:
			return fmt.Errorf("line %d is longer than %d MiB", number, maxRun>>20)
		}
	}
	return lines.Err()
}

// splitLine breaks a line that is too long before a brace if it can, so that
// the objects of a large JSON array stay whole.
func splitLine(data []byte, atEOF bool) (int, []byte, error) {
	n := bytes.IndexByte(data, '\n') + 1
	switch {
	case n > 0:
	case len(data) >= maxLine:
		if n = bytes.LastIndex(data, []byte(`{"`)); n < maxLine/2 {
			n = len(data)
		}
	case atEOF && len(data) > 0:
		n = len(data)
	default:
		return 0, nil, nil
	}
	return n, data[:n], nil
}
