package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/sdpneg/sdpneg/internal/printable"
)

func writeJSON(w io.Writer, value any) error {
	text, err := marshal(value, "")
	if err != nil {
		return err
	}
	_, err = w.Write(text)
	return err
}

// marshal returns indented JSON. It also escapes the unprintable characters that
// JSON would allow, such as C1 controls, which a terminal may act on.
func marshal(value any, prefix string) ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent(prefix, "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return nil, err
	}
	safe := make([]byte, 0, text.Len())
	for _, r := range text.String() {
		if r == '\n' || strconv.IsPrint(r) {
			safe = utf8.AppendRune(safe, r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			safe = fmt.Appendf(safe, `\u%04x`, unit)
		}
	}
	return safe, nil
}

// list makes an empty list [] in JSON, not null.
func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}

// prefixed leaves empty text empty.
func prefixed(prefix, text string) string {
	if text == "" {
		return ""
	}
	return prefix + text
}

// joinKnown joins the parts that are not empty.
func joinKnown(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

// timeCell shows milliseconds, or a dash for none.
func timeCell(ms float64) string {
	if ms == 0 {
		return "-"
	}
	return strconv.FormatFloat(ms, 'f', -1, 64) + " ms"
}

// maxColumn keeps one long cell, which a peer can supply, from widening every row.
const maxColumn = 40

// A table is rows of printable cells in aligned columns.
type table [][]string

func (t *table) row(cells ...string) {
	for i, cell := range cells {
		cells[i] = printable.Line(cell)
	}
	*t = append(*t, cells)
}

// write leaves any error in w, for its Flush.
func (t table) write(w *bufio.Writer, indent string) {
	var widths []int
	for _, cells := range t {
		for i, cell := range cells[:len(cells)-1] {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], min(utf8.RuneCountInString(cell), maxColumn))
		}
	}
	for _, cells := range t {
		line, last := indent, len(cells)-1
		for i, cell := range cells[:last] {
			line += fmt.Sprintf("%-*s  ", widths[i], cell)
		}
		fmt.Fprintln(w, strings.TrimRight(line+cells[last], " "))
	}
}
