package textinput

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/sdpneg/sdpneg/internal/sip"
)

// maxStrays is how many damaged or empty lines in a row a description may have.
const maxStrays = 2

type section uint8

const (
	inHeaders section = iota
	inDescription
	inParts
	finished
)

// A block rebuilds one message or description from the lines of a log. Loggers
// change line ends, so a body ends by its content and not by Content-Length.
type block struct {
	number    int
	lead      []byte // what precedes the item on its first line
	isMessage bool
	dotted    bool // the first line ends with a full stop
	padded    bool // the first line ends with white space

	margin       margin
	section      section
	text         []byte
	lines        int
	strays       [][]byte // kept only if the description goes on after them
	unterminated bool     // the input ended within the last line
	overflowed   bool     // it grew past maxItem, and the rest was not kept

	contentType  string
	length       int    // as declared
	bodyAt       int    // in text; 0 until the headers end
	addedLine    bool   // the log left out the empty line before the body
	lastBoundary []byte // the line that closes a multipart body
	seams        []seam // where further descriptions start in the body
}

// A seam is a v=0 line after the first of a body.
type seam struct {
	end, start int // in text, of the description before and the one after
	line       int // within the block, from 0
}

func (b *block) keep(line []byte) {
	b.text = append(append(b.text, line...), "\r\n"...)
	b.lines++
}

// take reports whether line belongs to the block.
func (b *block) take(line []byte) bool {
	if b.lines == 1 {
		b.margin = learnMargin(b.lead, line, b.dotted && bytes.HasSuffix(bytes.TrimSpace(line), []byte(".")))
		b.margin.padded = b.padded && len(bytes.TrimRight(line, " \t")) < len(line)
		if !b.isMessage {
			b.section = inDescription
			if !isField(b.margin.strip(line)) {
				return false
			}
		}
	}
	if len(b.text) > maxItem {
		b.overflowed = true
		return false
	}
	text := b.margin.strip(line)
	switch b.section {
	case inHeaders:
		return b.takeHeader(text)
	case inDescription:
		return b.takeField(text)
	case inParts:
		return b.takePart(text)
	}
	return false
}

func (b *block) takeHeader(line []byte) bool {
	name, value, _ := bytes.Cut(line, []byte(":"))
	switch {
	case len(bytes.TrimSpace(line)) == 0:
		b.endHeaders()
	case string(line) == "v=0", bytes.HasPrefix(line, []byte("--")) && b.isMultipart():
		b.addedLine = true
		b.endHeaders()
		b.keep(line)
		b.noteBoundary(line)
	case len(name) < len(line) && isHeaderName(name):
		b.header(line, name, bytes.TrimSpace(value))
	case b.lines > 1 && (line[0] == ' ' || line[0] == '\t') && sip.Start(line) < 0:
		b.keep(line) // folded
	default:
		return false
	}
	return true
}

func isHeaderName(name []byte) bool {
	name = bytes.TrimRight(name, " \t")
	inName := func(c byte) bool { return isLetter(c) || isDigit(c) || strings.IndexByte("-_.", c) >= 0 }
	return len(name) > 0 && isLetter(name[0]) && skipWhile(name, 0, inName) == len(name)
}

func (b *block) header(line, name, value []byte) {
	is := func(long, compact string) bool {
		name := bytes.TrimSpace(name)
		return bytes.EqualFold(name, []byte(long)) || bytes.EqualFold(name, []byte(compact))
	}
	switch {
	case is("Content-Type", "c"):
		b.contentType = strings.ToLower(string(value))
	case is("Content-Length", "l"):
		b.length, _ = strconv.Atoi(string(value)) // 0 if unreadable
		line = []byte("Content-Length:")
	}
	b.keep(line)
}

func (b *block) isMultipart() bool { return strings.HasPrefix(b.contentType, "multipart/") }

func (b *block) endHeaders() {
	b.keep(nil)
	b.bodyAt = len(b.text)
	if b.section = inDescription; b.isMultipart() {
		b.section = inParts
	}
}

func (b *block) takeField(line []byte) bool {
	first := len(b.text) == b.bodyAt
	end := len(b.text)
	another := !first && string(line) == "v=0" && end-b.bodyAt < b.length
	if another || isField(line) && (first || line[0] != 'v') && (len(b.strays) == 0 || first || continuesSDP(line)) {
		if first && len(b.strays) > 0 && b.length == 0 {
			return false // a bare description after a message that has no body
		}
		for _, stray := range b.strays {
			b.keep(stray)
		}
		b.strays = nil
		if another {
			b.seams = append(b.seams, seam{end: end, start: len(b.text), line: b.lines})
		}
		b.keep(line)
		return true
	}
	if at, _, _ := findOpening(line); at >= 0 || hasEscapedEnd(line) || len(b.strays) == maxStrays {
		return false
	}
	b.strays = append(b.strays, bytes.Clone(line))
	return true
}

func (b *block) takePart(line []byte) bool {
	if sip.Start(line) >= 0 && !bytes.HasSuffix(bytes.TrimSpace(b.text), []byte("sipfrag")) {
		return false
	}
	b.keep(line)
	b.noteBoundary(line)
	return true
}

// noteBoundary learns the outermost boundary from its first use.
func (b *block) noteBoundary(line []byte) {
	switch line = bytes.TrimSpace(line); {
	case !bytes.HasPrefix(line, []byte("--")):
	case b.lastBoundary == nil:
		b.lastBoundary = append(bytes.Clone(line), "--"...)
	case bytes.HasPrefix(line, b.lastBoundary):
		b.section = finished
	}
}

// detach takes the further descriptions out of the body, unless Content-Length
// counts them, with either line end. In an edited log it may just be too large.
func (b *block) detach() []Item {
	if len(b.seams) == 0 {
		return nil
	}
	body := b.text[b.bodyAt:]
	least, most := len(body)-bytes.Count(body, []byte("\n"))-1, len(body)+len("\r\n")*len(b.strays)
	if least <= b.length && b.length <= most {
		return nil
	}
	items := make([]Item, len(b.seams))
	for i, s := range slices.Backward(b.seams) {
		items[i] = Item{Line: b.number + s.line, SDP: slices.Clip(b.text[s.start:]), Cut: b.overflowed}
		b.text, b.overflowed, b.unterminated = b.text[:s.end], false, false
	}
	return items
}

// message returns nil if the block only looked like one.
func (b *block) message() *sip.Message {
	if len(b.text) >= maxItem { // the parser would refuse it, and it would go uncounted
		b.text, b.overflowed = b.text[:maxItem-1], true
	}
	m, err := sip.Parse(b.text)
	if err != nil || m.CallID == "" && m.CSeq == 0 && len(m.Bodies) == 0 {
		return nil
	}
	size := len(b.text) - b.bodyAt
	if b.bodyAt == 0 {
		size = 0
	}
	endsEarly := b.unterminated && len(b.strays) == 0 && b.section != finished
	missing := size == 0 && strings.HasPrefix(b.contentType, "application/sdp")
	m.Cut = b.overflowed || size < b.length && (endsEarly || missing)
	if b.addedLine {
		for i := range m.Bodies {
			m.Bodies[i].Line--
		}
	}
	return m
}
