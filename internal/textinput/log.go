package textinput

import (
	"bytes"

	"github.com/sdpneg/sdpneg/internal/sip"
)

// A logReader finds the items among the lines of a log.
type logReader struct {
	out    *output
	depth  int // how many times the text has been unescaped
	recent recent
	open   *block // the item being read, or nil
}

func (l *logReader) line(number int, raw []byte) {
	line := withoutEscapedEnd(undecorated(raw))
	if b := l.open; b != nil {
		if b.take(line) {
			b.unterminated = !bytes.HasSuffix(raw, []byte("\n"))
			return
		}
		l.end()
	}
	if l.depth < maxEscaping && hasEscapedEnd(line) {
		l.escaped(number, line)
	} else {
		l.look(number, line)
	}
	if l.open == nil {
		l.out.endLine()
	}
}

// look opens a block if line may be the first of an item.
func (l *logReader) look(number int, line []byte) {
	at, isMessage, dotted := findOpening(line)
	if at < 0 {
		l.recent.add(line)
		l.out.context(line)
		return
	}
	if at > 0 {
		l.recent.add(line[:at])
		l.out.context(line[:at])
	}
	l.open = &block{number: number, lead: bytes.Clone(line[:at]), isMessage: isMessage, dotted: dotted}
	text := bytes.TrimRight(line[at:], " \t")
	l.open.padded = at+len(text) < len(line)
	if dotted {
		text = text[:len(text)-1]
	}
	l.open.keep(text)
}

// findOpening returns the offset of a start line or v=0 that ends line, or -1.
func findOpening(line []byte) (at int, isMessage, dotted bool) {
	line, dotted = bytes.CutSuffix(bytes.TrimRight(line, " \t"), []byte("."))
	if lead, ok := bytes.CutSuffix(line, []byte("v=0")); ok {
		if n := len(lead); n == 0 || !isLetter(lead[n-1]) && lead[n-1] != ';' {
			return n, false, dotted
		}
	}
	return sip.Start(line), true, dotted
}

// end delivers the open block, if it has turned out to be an item.
func (l *logReader) end() {
	b := l.open
	if l.open = nil; b == nil || b.lines < 2 {
		return
	}
	item := Item{Line: b.number, OneLine: l.depth > 0}
	detached := b.detach()
	if !b.isMessage {
		item.SDP, item.Cut = b.text, b.overflowed
		l.recent.count = 0
		l.out.sendSDP(item)
	} else if item.Message = b.message(); item.Message != nil {
		item.From, item.To = l.recent.takeHop()
		l.out.send(item)
	}
	for _, bare := range detached {
		if bare.OneLine = item.OneLine; bare.OneLine {
			bare.Line = item.Line
		}
		l.out.sendSDP(bare)
	}
	for _, line := range b.strays {
		l.recent.add(line)
		l.out.context(line)
	}
}
