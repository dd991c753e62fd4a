package conformance

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/layout"
	"github.com/sdpneg/sdpneg/internal/printable"
	"github.com/sdpneg/sdpneg/internal/rtpmap"
	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/sdptext"
	"github.com/sdpneg/sdpneg/negotiate"
)

// A document is a description that has been read. Once a call keeps it, it never changes.
type document struct {
	*sdptext.Description
	source  Source                 // without its SDP, which is the caller's
	parsed  *negotiate.Description // nil in an answer that has been checked
	entries [][]rtpmap.Entry       // by section; nil for those that carry no RTP
	faults  []rule.Finding         // from reading the entries
	layout  layout.Layout

	// ice says that candidates decide where media goes. It is for the whole
	// description, since a bundle states them in one section (RFC 9143 §7.1.3).
	ice bool
}

func (c *Checker) read(s Source) (*document, error) {
	parsed, err := negotiate.ParseWithin(s.SDP, c.limits)
	if err != nil {
		return nil, err
	}
	index, err := sdptext.Read(s.SDP, sdptext.Limits(c.limits))
	if err != nil {
		return nil, err
	}
	s.SDP = nil
	d := &document{Description: index, source: s, parsed: parsed, entries: make([][]rtpmap.Entry, len(index.Sections))}
	d.layout = layout.Read(index)
	d.ice = d.Session.Has(sdptext.ICEUfrag)
	for i := range d.Sections {
		d.ice = d.ice || d.Sections[i].Has(sdptext.ICEUfrag)
		if section := &d.Sections[i]; live(section) && rtpmap.IsRTP(section.Proto) {
			var faults []rule.Finding
			d.entries[i], faults = rtpmap.Read(nil, section, c.known().Types())
			d.faults = append(d.faults, faults...)
		}
	}
	return d, nil
}

// live reports whether a section stands for a stream. One that is bundle-only does, at port 0 (RFC 9143 §6).
func live(s *sdptext.Section) bool { return s.Port != 0 || s.Has(sdptext.BundleOnly) }

// isRTSP reports whether the description has a=control (RFC 7826 §D.1.1), or leaves every port to SETUP.
func (d *document) isRTSP() bool {
	isControl := func(line sdptext.Line) bool { return line.Key == "control" }
	portless := len(d.Sections) > 0 && !slices.ContainsFunc(d.Sections, func(s sdptext.Section) bool { return live(&s) })
	return portless || slices.ContainsFunc(d.Session.Lines, isControl) ||
		slices.ContainsFunc(d.Sections, func(s sdptext.Section) bool { return slices.ContainsFunc(s.Lines, isControl) })
}

func (s *Source) refusal(err error) error {
	if s.File == "" {
		return err
	}
	return fmt.Errorf("%s: %w", printable.Line(s.File), err)
}

// place locates a line of the description in its file.
func (s *Source) place(line int) Place {
	switch {
	case s.OneLine:
		line = max(s.Line, 1)
	case s.Line <= 1:
	case line == 0:
		line = s.Line // a log holds many descriptions
	default:
		line += s.Line - 1
	}
	return Place{File: s.File, Line: line, Packet: s.Packet}
}

// quote returns the place of a line with its text.
func (d *document) quote(line int) Place {
	const masked, shown = 1024, 200 // octets; masking more than is shown finds a key at the cut
	place, text := d.source.place(line), d.line(line)
	if text == "" {
		return place
	}
	text = sdptext.Mask(text[:min(len(text), masked)])
	if len(text) > shown {
		text = strings.ToValidUTF8(text[:shown], "") + "..."
	}
	place.Text = printable.Line(text)
	return place
}

// line returns a line as written. Line 0 is empty.
func (d *document) line(number int) (line string) {
	for rest := d.Text; number > 0; number-- {
		line, rest = cutLine(rest)
	}
	return line
}

// cutLine takes the first line off a text, counting line ends as the reader does.
func cutLine(text string) (line, rest string) {
	end := strings.IndexAny(text, "\r\n")
	switch {
	case end < 0:
		return text, ""
	case strings.HasPrefix(text[end:], "\r\r\n"):
		return text[:end], text[end+3:]
	case strings.HasPrefix(text[end:], "\r\n"):
		return text[:end], text[end+2:]
	}
	return text[:end], text[end+1:]
}
