package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
)

func newCodecs() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "codecs",
		Short: "List the media types, and say which have a packetizer",
		Args:  files(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			catalogue := catalogueOf(payload.Builtin())
			if asJSON {
				return writeJSON(cmd.OutOrStdout(), catalogue)
			}
			return catalogue.writeTable(cmd.OutOrStdout())
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

type codecCatalogue struct {
	Codecs []codecEntry `json:"codecs"`
}

type codecEntry struct {
	Name        string           `json:"name"`
	Kinds       []mediatype.Kind `json:"kinds"`
	ClockRates  []uint32         `json:"clock_rates"` // any if empty
	MaxChannels int              `json:"max_channels"`
	FrameTime   float64          `json:"frame_time"`
	Statics     []staticEntry    `json:"static_payload_types"`
	Bitrates    []int            `json:"bitrates"`
	Params      []paramEntry     `json:"params"`
	Cite        string           `json:"cite"`
	Packetizer  bool             `json:"packetizer"`
}

type staticEntry struct {
	PayloadType uint8  `json:"payload_type"`
	ClockRate   uint32 `json:"clock_rate"`
	Channels    int    `json:"channels"`
}

type paramEntry struct {
	Name     string `json:"name"`
	Allowed  string `json:"allowed"`
	Default  string `json:"default,omitempty"`
	Required bool   `json:"required"`
}

// catalogueOf lists a set by kind of media, and then by name.
func catalogueOf(codecs *payload.Codecs) codecCatalogue {
	var entries []codecEntry
	for t := range codecs.Types().All() {
		entries = append(entries, newCodecEntry(t, codecs.Packetizes(t.Name)))
	}
	slices.SortFunc(entries, func(a, b codecEntry) int {
		return cmp.Or(cmp.Compare(a.Kinds[0], b.Kinds[0]), cmp.Compare(strings.ToUpper(a.Name), strings.ToUpper(b.Name)))
	})
	return codecCatalogue{entries}
}

func newCodecEntry(t mediatype.Type, packetizes bool) codecEntry {
	entry := codecEntry{
		Name:        t.Name,
		Kinds:       t.Kinds,
		ClockRates:  list(t.ClockRates),
		MaxChannels: max(t.MaxChannels, t.NominalChannels, 1),
		FrameTime:   milliseconds(t.FrameTime),
		Statics:     make([]staticEntry, len(t.Statics)),
		Bitrates:    list(t.Bitrates),
		Params:      make([]paramEntry, len(t.Params)),
		Cite:        t.Cite,
		Packetizer:  packetizes,
	}
	for i, s := range t.Statics {
		entry.Statics[i] = staticEntry{s.PayloadType, s.ClockRate, max(s.Channels, 1)}
	}
	for i, p := range t.Params {
		entry.Params[i] = paramEntry{p.Grammar.Name(), p.Grammar.Allowed(), p.Default, p.Required}
	}
	return entry
}

func (c codecCatalogue) writeTable(out io.Writer) error {
	var t table
	t.row("NAME", "KIND", "CLOCK", "CHANNELS", "FRAME", "STATIC", "PACKETIZER", "DEFINED IN", "PARAMETERS")
	for _, e := range c.Codecs {
		packetizer := "no"
		if e.Packetizer {
			packetizer = "yes"
		}
		t.row(e.Name,
			commas(e.Kinds, "-", func(k mediatype.Kind) any { return k }),
			commas(e.ClockRates, "any", func(rate uint32) any { return rate }),
			e.channelsCell(),
			timeCell(e.FrameTime),
			commas(e.Statics, "-", func(s staticEntry) any { return s.PayloadType }),
			packetizer,
			e.Cite,
			commas(e.Params, "-", func(p paramEntry) any { return p.Name }))
	}
	w := bufio.NewWriter(out)
	t.write(w, "")
	return w.Flush()
}

func (e *codecEntry) channelsCell() string {
	switch {
	case e.Kinds[0] != mediatype.Audio:
		return "-"
	case e.MaxChannels == 1:
		return "1"
	}
	return "1-" + strconv.Itoa(e.MaxChannels)
}

// commas joins one field of each item, and returns none if there are no items.
func commas[T any](items []T, none string, field func(T) any) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = fmt.Sprint(field(item))
	}
	return cmp.Or(strings.Join(texts, ","), none)
}
