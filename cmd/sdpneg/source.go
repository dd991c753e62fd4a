package main

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"

	"github.com/spf13/cobra"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/conformance/scan"
	"github.com/sdpneg/sdpneg/internal/capture"
	"github.com/sdpneg/sdpneg/internal/textinput"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// headBytes is enough of an input to tell its kind, gzipped or not.
const headBytes = 4096

// An input is a file or standard input, of any size.
type input struct {
	io.Reader
	io.Closer
	name string
	head []byte // its start, which Read also returns
	size int64  // 0 if unknown
}

func openInput(cmd *cobra.Command, name string) (*input, error) {
	in := &input{name: name, Reader: cmd.InOrStdin(), Closer: io.NopCloser(nil)}
	if name != stdinName {
		file, err := os.Open(name)
		if err != nil {
			return nil, err
		}
		if info, err := file.Stat(); err == nil {
			in.size = info.Size()
		}
		in.Reader, in.Closer = file, file
	}
	buffered := bufio.NewReaderSize(in.Reader, headBytes)
	head, err := buffered.Peek(headBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		_ = in.Close()
		return nil, err
	}
	in.Reader, in.head = buffered, bytes.Clone(head)
	return in, nil
}

func isGzip(head []byte) bool { return bytes.HasPrefix(head, []byte{0x1f, 0x8b}) }

func isCapture(head []byte) bool {
	if r, err := gzip.NewReader(bytes.NewReader(head)); err == nil {
		head, _ = io.ReadAll(io.LimitReader(r, headBytes)) // it is cut short, and its start will do
	}
	return capture.Sniff(head)
}

// firstField matches a line that SDP may start with, in which no line ending is
// spelt out. It leaves out t=, which starts the lines of some logs.
var firstField = regexp.MustCompile(`^\s*[vosmca]=[^\\\r\n]*(?:[\r\n]|$)`)

// isPlainSDP reports whether an input starts as SDP does, in any Unicode encoding.
func isPlainSDP(data []byte) bool {
	head := bytes.ReplaceAll(data[:min(len(data), headBytes)], []byte{0}, nil)
	return firstField.Match(bytes.TrimLeft(head, "\ufeff\xff\xfe"))
}

// soleSource finds the one description in an input of any kind. Copies of it,
// such as retransmissions, do not count. If there is none, it returns the whole
// input, for the SDP parser to say what is wrong.
func soleSource(name string, data []byte) (conformance.Source, error) {
	sole, found := conformance.Source{SDP: data, File: name}, false
	if isPlainSDP(data) {
		return sole, nil
	}
	var several error
	err := eachSource(name, data, func(s conformance.Source) {
		switch {
		case s.SDP == nil:
		case !found:
			sole, found = s, true
			sole.SDP = bytes.Clone(s.SDP)
		case several == nil && !bytes.Equal(s.SDP, sole.SDP):
			several = fmt.Errorf("it holds more than one description (%s and %s), where one is needed", position(sole), position(s))
		}
	})
	return sole, cmp.Or(several, err)
}

func position(s conformance.Source) string {
	if s.Packet > 0 {
		return packets(s.Packet, 0)
	}
	return fmt.Sprintf("line %d", max(s.Line, 1))
}

// errCut keeps the start of a description from being taken for all of it.
var errCut = errors.New("a message or a description is cut short")

func eachSource(name string, data []byte, visit func(conformance.Source)) error {
	if isGzip(data) || isCapture(data) {
		summary, err := scan.Read(nil, name, bytes.NewReader(data), scan.Handler{Exchange: func(e scan.Exchange) {
			visit(e.Offer)
			visit(e.Answer)
		}})
		if summary.Cut > 0 {
			return cmp.Or(err, errCut)
		}
		return err
	}
	return textinput.Read(bytes.NewReader(data), func(item textinput.Item) error {
		if item.Cut || item.Message != nil && item.Message.Cut {
			return fmt.Errorf("line %d: %w", item.Line, errCut)
		}
		if item.Message == nil {
			visit(conformance.Source{SDP: item.SDP, File: name, Line: item.Line, OneLine: item.OneLine, Sender: item.From})
			return nil
		}
		for _, body := range item.Message.Bodies {
			s := conformance.Source{SDP: body.Data, File: name, Line: item.Line, OneLine: item.OneLine, CallID: item.Message.CallID, Sender: item.From}
			if !item.OneLine {
				s.Line += body.Line - 1
			}
			visit(s)
		}
		return nil
	})
}

// readParsable returns the one description in a file, provided that it is SDP.
func readParsable(cmd *cobra.Command, name string) (conformance.Source, error) {
	data, err := readInput(cmd, name, policy.DefaultLimits().Bytes)
	if err != nil {
		return conformance.Source{}, err
	}
	source, err := soleSource(name, data)
	if err == nil {
		_, err = negotiate.Parse(source.SDP)
	}
	return source, err
}
