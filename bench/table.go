package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
)

const (
	nanoseconds = "ns/op"
	allocations = "allocs/op"
	octets      = "B/op"
)

// A summary takes medians over rounds, and notes a figure that one lacks.
type summary struct {
	rounds []round
	err    error
}

func (s *summary) series(benchmark, unit string) []float64 {
	values := make([]float64, len(s.rounds))
	for i, r := range s.rounds {
		var ok bool
		if values[i], ok = r.values[metric{benchmark, unit}]; !ok {
			s.err = fmt.Errorf("no %s was reported by Benchmark%s", unit, benchmark)
		}
	}
	return values
}

func (s *summary) median(benchmark, unit string) float64 { return median(s.series(benchmark, unit)) }

// ratios divides one benchmark by another, round by round.
func (s *summary) ratios(benchmark, base, unit string) []float64 {
	values := s.series(benchmark, unit)
	for i, divisor := range s.series(base, unit) {
		values[i] /= divisor
	}
	return values
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// table lays out every figure, or names one that is missing.
func table(rounds []round) (string, error) {
	var text strings.Builder
	s, w := &summary{rounds: rounds}, tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	s.answers(w)
	fmt.Fprintln(w)
	s.others(w)
	if err := w.Flush(); err != nil {
		return "", err
	}
	return text.String(), s.err
}

func (s *summary) answers(w io.Writer) {
	type engine struct{ name, benchmark string }
	diago, pion := engine{"diago", "Diago"}, engine{"pion/webrtc", "PionWebRTC"}
	fmt.Fprintf(w, "offer\tengine\t%9s\t%6s\trange\tallocs\t%7s\n", "time", "units", "bytes")
	for _, offer := range []struct {
		name string
		peer engine
	}{{"sip", diago}, {"room", diago}, {"webrtc", pion}} {
		for _, e := range []engine{{"pion/sdp (unit)", "PionRoundTrip"}, {"sdpneg", "Answer"}, offer.peer} {
			name := e.benchmark + "/" + offer.name
			units := s.ratios(name, "PionRoundTrip/"+offer.name, nanoseconds)
			fmt.Fprintf(w, "%s.sdp\t%s\t%6.1f µs\t%6.2f\t%.2f-%.2f\t%6.0f\t%7.0f\n", offer.name, e.name, s.median(name, nanoseconds)/1000,
				median(units), slices.Min(units), slices.Max(units), s.median(name, allocations), s.median(name, octets))
		}
	}
}

func (s *summary) others(w io.Writer) {
	ratio := func(benchmark, base, unit string) float64 { return median(s.ratios(benchmark, base, unit)) }
	const g711, g719 = "G711/sdpneg", "G719Interleaved/buffer=1000"
	fmt.Fprintf(w, "G.711 frame to packet bytes\t%.0f ns, %.0f allocs; %.1f times as fast as pion/rtp\n",
		s.median(g711, nanoseconds), s.median(g711, allocations), ratio("G711/pion", g711, nanoseconds))
	fmt.Fprintf(w, "G.719 interleaved, buffer of 1000\t%.0f ns, %.0f allocs; %.2f times the time with 10\n",
		s.median(g719, nanoseconds), s.median(g719, allocations), ratio(g719, "G719Interleaved/buffer=10", nanoseconds))
	fmt.Fprintf(w, "established SIP session\t%.0f bytes of heap\n", s.median("SessionHeap", "B/session"))
	for _, scale := range []struct {
		of  string
		few int
	}{{"sections", 20}, {"formats", 9}} {
		few, many := fmt.Sprintf("Scale/%s/%d", scale.of, scale.few), fmt.Sprintf("Scale/%s/%d", scale.of, 10*scale.few)
		fmt.Fprintf(w, "%d %s against %d\t%.1f times the time, %.1f times the bytes\n",
			10*scale.few, scale.of, scale.few, ratio(many, few, nanoseconds), ratio(many, few, octets))
	}
	fmt.Fprintf(w, "2 goroutines against 1, one policy\t%.2f times the rate\n", ratio("Parallel/1", "Parallel/2", nanoseconds))
}
