package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

func (e *explanation) writeTable(out io.Writer) error {
	w := bufio.NewWriter(out)
	e.writeStreams(w, "")
	return w.Flush()
}

func (e *explanation) writeStreams(w *bufio.Writer, indent string) {
	first, second := "offerer", "answerer"
	if e.Declarative {
		first, second = "publisher", "participant"
	}
	if len(e.Streams) == 0 {
		note(w, "%sno media sections", indent)
	}
	for i, s := range e.Streams {
		if i > 0 {
			note(w, "")
		}
		s.writeTable(w, indent, first, second)
	}
	if len(e.Deviations) > 0 {
		note(w, "")
	}
	for _, deviation := range e.Deviations {
		note(w, "%sdeviation in the %s: %v", indent, deviation.In, deviation.Deviation)
	}
}

func (s *explainedStream) writeTable(w *bufio.Writer, indent, offerer, answerer string) {
	title := fmt.Sprintf("%sstream %d (%s, %s%s)", indent, s.Index, s.Media, s.Protocol, prefixed(", mid ", s.Mid))
	if s.Rejected != nil {
		note(w, "%s: rejected: %v", title, s.Rejected)
	} else {
		note(w, "%s: %s at %s, %s at %s", title,
			offerer, cmp.Or(s.OffererAddress, "no address"), answerer, cmp.Or(s.AnswererAddress, "no address"))
		var flows table
		if s.Fax == nil && s.Data == nil {
			flows.row("SENDER", "PT", "FORMAT", "PTIME", "IN FORCE")
			addFlow(&flows, offerer, s.OffererSends)
			addFlow(&flows, answerer, s.AnswererSends)
		}
		flows.write(w, indent+"  ")
		s.writeConnection(w, indent+"  ")
		s.writeTransport(w, indent+"  ", offerer, answerer)
		s.writeContents(w, indent+"  ", offerer, answerer)
	}
	for _, drop := range s.Dropped {
		note(w, "%s  dropped %v", indent, drop)
	}
}

func addFlow(t *table, sender string, formats []sentFormat) {
	if len(formats) == 0 {
		t.row(sender, "-", "sends nothing")
	}
	for _, f := range formats {
		values := f.inForce()
		t.row(sender, strconv.Itoa(int(f.PayloadType)), string(f.format.AppendEncoding(nil)), timeCell(f.PacketTime), values[0])
		for _, more := range values[1:] {
			t.row("", "", "", "", more)
		}
		sender = ""
	}
}

// inForce returns one line or two: the parameters, and the rates that the sender may use.
func (f *sentFormat) inForce() []string {
	var values []string
	for name, value := range f.format.Values() {
		values = append(values, strings.TrimPrefix(name+"="+value, "="))
	}
	if f.MaxPacketTime > 0 {
		values = append(values, "maxptime "+timeCell(f.MaxPacketTime))
	}
	params := strings.Join(values, "; ")
	switch {
	case len(f.Bitrates) == 0:
		return []string{params}
	case params == "":
		return []string{f.rates()}
	}
	return []string{params, f.rates()}
}

// rates shows an unbroken run of the codec's rates as a range.
func (f *sentFormat) rates() string {
	kilobits := make([]string, len(f.Bitrates))
	for i, rate := range f.Bitrates {
		kilobits[i] = strconv.FormatFloat(float64(rate)/1000, 'f', -1, 64)
	}
	text, last := strings.Join(kilobits, ", "), len(kilobits)-1
	t, _ := f.format.Type()
	if last > 1 && slices.Index(t.Bitrates, f.Bitrates[last])-slices.Index(t.Bitrates, f.Bitrates[0]) == last {
		text = kilobits[0] + " to " + kilobits[last]
	}
	text = "may encode at " + text + " kbit/s"
	if f.Channels > 1 {
		text += " a channel"
	}
	return text
}
