package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"golang.org/x/term"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/conformance/scan"
	"github.com/sdpneg/sdpneg/internal/printable"
)

// isTerminal reports whether w is a terminal that acts on escape sequences.
func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// A style is the parameters of an SGR sequence.
type style string

const (
	bold    style = "1"
	faint   style = "2"
	red     style = "1;31"
	green   style = "1;32"
	magenta style = "1;35"
	cyan    style = "1;36"
)

func colourOf(severity conformance.Severity) style {
	switch severity {
	case conformance.Error:
		return red
	case conformance.Warning:
		return magenta
	}
	return cyan
}

// A palette says whether text is coloured.
type palette bool

const noColour palette = false

func paletteFor(w io.Writer) palette { return palette(isTerminal(w) && os.Getenv("NO_COLOR") == "") }

// paint makes text printable, and then gives it a style.
func (p palette) paint(s style, text string) string {
	if p == noColour {
		return printable.Line(text)
	}
	return "\x1b[" + string(s) + "m" + printable.Line(text) + "\x1b[0m"
}

const (
	progressInterval = 200 * time.Millisecond
	eraseLine        = "\r\x1b[K"
)

// progress is one line that is redrawn while a long input is read.
type progress struct {
	w       io.Writer // nil unless it is a terminal
	next    time.Time // nothing is drawn sooner, so a short run shows none
	visible bool
}

func newProgress(w io.Writer) *progress {
	if !isTerminal(w) {
		return &progress{}
	}
	return &progress{w: w, next: time.Now().Add(progressInterval)}
}

func (p *progress) show(in *input, s scan.Summary) {
	if p.w == nil || time.Now().Before(p.next) {
		return
	}
	p.next, p.visible = time.Now().Add(progressInterval), true
	read := fmt.Sprintf("%d MB", s.Bytes/1e6)
	if in.size > 0 {
		read = fmt.Sprintf("%d%%", min(100*s.Bytes/in.size, 100))
	}
	if s.Packets > 0 {
		read += ", " + plural(s.Packets, "packet")
	}
	// A line that wraps could not be erased, so the name is cut short.
	fmt.Fprintf(p.w, "%s%.30s: %s, %s", eraseLine, printable.Line(filepath.Base(displayName(in.name))),
		read, plural(s.Calls, "call"))
}

func (p *progress) clear() {
	if p.visible {
		fmt.Fprint(p.w, eraseLine)
		p.visible = false
	}
}
