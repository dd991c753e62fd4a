package main

import (
	"regexp"
	"strconv"
	"strings"
)

// A metric is one figure of one benchmark, such as ns/op of Answer/sip.
type metric struct{ benchmark, unit string }

// A round is one result of every benchmark.
type round struct {
	cpu    string
	values map[metric]float64
}

// resultLine is a name, GOMAXPROCS unless that is 1, the iterations, and pairs of a value and a unit.
var resultLine = regexp.MustCompile(`^Benchmark(\S+?)(?:-\d+)?\s+\d+\s+(.*)`)

// readRound reads the output of go test -bench.
func readRound(output string) round {
	r := round{cpu: "unknown CPU", values: map[metric]float64{}}
	for line := range strings.Lines(output) {
		if cpu, ok := strings.CutPrefix(line, "cpu:"); ok {
			r.cpu = strings.TrimSpace(cpu)
		}
		match := resultLine.FindStringSubmatch(line)
		if match == nil {
			continue
		}
		for pairs := strings.Fields(match[2]); len(pairs) >= 2; pairs = pairs[2:] {
			if value, err := strconv.ParseFloat(pairs[0], 64); err == nil {
				r.values[metric{match[1], pairs[1]}] = value
			}
		}
	}
	return r
}
