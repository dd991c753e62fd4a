package main

import (
	"bufio"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/internal/printable"
)

// maxShown is how many characters of a source line are shown.
const maxShown = 160

// textReport writes findings as a compiler would.
type textReport struct {
	w *bufio.Writer
	palette
}

func (*textReport) begin()             {}
func (*textReport) done(string, error) {}

func (r *textReport) finding(f conformance.Finding) {
	fmt.Fprintln(r.w, r.describe(f))
}

func (r *textReport) end(t totals) {
	read := []string{plural(t.Descriptions, "description")}
	if t.Calls > 0 {
		read = append([]string{plural(t.Calls, "call")}, read...)
	}
	if t.RTPPackets > 0 {
		read = append(read, plural(t.RTPPackets, "RTP packet"))
	}
	summary := fmt.Sprintf("%s in %s (%s)", r.counts(t), plural(t.Files, "file"), strings.Join(read, ", "))
	if t.Descriptions == 0 {
		summary = "nothing was checked"
	}
	if t.Skipped > 0 {
		summary += fmt.Sprintf("; %s without SDP skipped", plural(t.Skipped, "file"))
	}
	if t.Cut > 0 {
		summary += fmt.Sprintf("; %s cut short and not judged", plural(t.Cut, "description"))
	}
	if t.Evicted > 0 {
		summary += fmt.Sprintf("; %s given up early, as too many were in progress", plural(t.Evicted, "call"))
	}
	if t.failures > 0 {
		summary += "; " + r.paint(red, plural(t.failures, "input")+" could not be checked in full")
	}
	fmt.Fprintln(r.w, summary)
}

func (r *textReport) counts(t totals) string {
	var counts []string
	add := func(n int, severity conformance.Severity) {
		if n > 0 {
			counts = append(counts, r.paint(colourOf(severity), plural(n, string(severity))))
		}
	}
	if t.Errors == 0 {
		counts = append(counts, r.paint(green, "no errors"))
	}
	add(t.Errors, conformance.Error)
	add(t.Warnings, conformance.Warning)
	add(t.Notes, conformance.Note)
	return strings.Join(counts, ", ")
}

// describe returns the lines of one finding.
func (p palette) describe(f conformance.Finding) string {
	var b strings.Builder
	colour := colourOf(f.Severity)
	field := func(label, text string) {
		if text != "" {
			fmt.Fprintf(&b, "%s %s\n", p.paint(faint, fmt.Sprintf("%8s:", label)), printable.Line(text))
		}
	}
	fmt.Fprintf(&b, "%s %s %s %s\n", p.paint(bold, location(f.Place)+":"), p.paint(colour, string(f.Severity)+":"),
		p.paint(bold, f.Message), p.paint(faint, "["+f.Rule+"]"))
	if line := shown(f.Text); line != "" {
		start, width := offending(line, f.Message)
		fmt.Fprintf(&b, "%s %s\n", p.gutter(f.Line), line)
		fmt.Fprintf(&b, "%s %*s%s\n", p.gutter(0), start, "", p.paint(colour, "^"+strings.Repeat("~", width-1)))
	}
	if other := f.Related; other != nil {
		field("against", joinKnown(", ", location(*other), packets(other.Packet, 0)))
		if other.Text != "" {
			fmt.Fprintf(&b, "%s %s\n", p.gutter(other.Line), shown(other.Text))
		}
	}
	field("sent by", joinKnown(", ", prefixed("the ", string(f.Side)), f.Sender))
	field("seen in", joinKnown(", ", packets(f.Packet, f.Count), prefixed("Call-ID ", f.CallID)))
	field("clause", f.Cite)
	field("fix", f.Fix)
	return b.String()
}

func (p palette) gutter(line int) string {
	number := ""
	if line > 0 {
		number = strconv.Itoa(line)
	}
	return p.paint(faint, fmt.Sprintf("%7s |", number))
}

func location(at conformance.Place) string {
	if at.Line == 0 {
		return displayName(at.File)
	}
	return displayName(at.File) + ":" + strconv.Itoa(at.Line)
}

func packets(first, count int) string {
	switch {
	case first == 0:
		return ""
	case count > 1:
		return fmt.Sprintf("packet %d and %d more", first, count-1)
	}
	return "packet " + strconv.Itoa(first)
}

// shown returns a source line as it is printed.
func shown(line string) string {
	line = printable.Line(line)
	if utf8.RuneCountInString(line) > maxShown {
		return string([]rune(line)[:maxShown]) + "..."
	}
	return line
}

var quoted = regexp.MustCompile(`"((?:[^"\\]|\\.)+)"`)

// offending returns the columns to mark: the first value that the message
// quotes, if the line has it just once, or else the whole line.
func offending(line, message string) (start, width int) {
	if match := quoted.FindStringSubmatch(message); match != nil && strings.Count(line, match[1]) == 1 {
		before, _, _ := strings.Cut(line, match[1])
		return utf8.RuneCountInString(before), utf8.RuneCountInString(match[1])
	}
	return 0, utf8.RuneCountInString(line)
}
