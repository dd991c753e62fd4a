package textinput

import (
	"bytes"
	"io"
	"strings"

	"github.com/sdpneg/sdpneg/internal/sip"
)

const byteOrderMark = "\ufeff"

// isField reports whether line has the form <type>=<value> (RFC 8866 §5).
func isField(line []byte) bool {
	return len(line) > 1 && line[1] == '=' && isLetter(line[0])
}

// continuesSDP reports whether line is of a type that may follow v=.
func continuesSDP(line []byte) bool {
	return isField(line) && strings.IndexByte("osiuepcbtrzkam", line[0]) >= 0
}

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isDigit(c byte) bool  { return '0' <= c && c <= '9' }

// isPlain reports whether head opens an SDP file, rather than an escaped string
// or a log that starts in the middle of a body.
func isPlain(head []byte) bool {
	head = bytes.TrimLeft(head, byteOrderMark+" \t\r\n")
	first, _, _ := bytes.Cut(head, []byte("\n"))
	if !isField(first) || hasEscapedEnd(first) {
		return false
	}
	// Logs of key=value pairs may open with a key of one letter, such as t=.
	if first[0]|0x20 != 'v' && bytes.Contains(head, []byte("v=0")) && !bytes.Contains(head, []byte("\nv=0")) {
		return false
	}
	for line := range bytes.Lines(head) {
		if !isField(line) && sip.Start(line) >= 0 {
			return false
		}
	}
	return true
}

// resemblesSDP reports whether text, in which nothing else is found, deserves
// the SDP reader's diagnosis.
func resemblesSDP(text []byte) bool {
	fields, lines := 0, 0
	for line := range bytes.Lines(text) {
		if lines++; continuesSDP(line) {
			fields++
		}
	}
	return fields > 1 && fields*2 > lines
}

// readPlain passes on an SDP file untouched. Where a second description starts,
// the lines that separate the two belong to neither.
func readPlain(r io.Reader, visit func(Item) error) error {
	item := Item{Line: 1}
	end := 0         // of the last field in item.SDP
	started := false // item has reached t= or m=, so a v= line is not merely misplaced
	err := eachLine(r, func(number int, line []byte) error {
		text := bytes.TrimLeft(line, byteOrderMark+" \t")
		if started && string(bytes.TrimSpace(text)) == "v=0" {
			item.SDP = item.SDP[:end]
			if err := visit(item); err != nil {
				return err
			}
			item, started = Item{Line: number}, false
		}
		item.Cut = item.Cut || len(item.SDP)+len(line) > maxItem
		item.SDP = append(item.SDP, line[:min(len(line), maxItem-len(item.SDP))]...)
		if isField(text) {
			end = len(item.SDP)
			started = started || text[0] == 't' || text[0] == 'm'
		}
		return nil
	})
	if err != nil {
		return err
	}
	return visit(item)
}
