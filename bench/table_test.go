package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestReadRound(t *testing.T) {
	got := readRound("goos: linux\ncpu: Some CPU\n" +
		"BenchmarkScale/formats/9-16   \t  1000\t 12.5 ns/op\t 64 B/op\n" +
		"BenchmarkParallel/2 \t 10\t 7 ns/op\n" +
		"BenchmarkSessionHeap-2\t1\t3000 B/session\nPASS\n")
	assert.Equal(t, round{"Some CPU", map[metric]float64{
		{"Scale/formats/9", nanoseconds}: 12.5, {"Scale/formats/9", octets}: 64,
		{"Parallel/2", nanoseconds}: 7, {"SessionHeap", "B/session"}: 3000,
	}}, got)
}

func TestRatiosAreTakenWithinARound(t *testing.T) {
	s := summary{rounds: []round{
		readRound("BenchmarkA 1 20 ns/op\nBenchmarkB 1 10 ns/op\n"),
		readRound("BenchmarkA 1 300 ns/op\nBenchmarkB 1 100 ns/op\n"),
	}}
	assert.Equal(t, []float64{2, 3}, s.ratios("A", "B", nanoseconds))
	assert.NoError(t, s.err)
}

func TestMedian(t *testing.T) {
	assert.Equal(t, 2.0, median([]float64{90, 1, 2}))
	assert.Equal(t, 2.5, median([]float64{90, 1, 3, 2}))
}

func TestAMissingBenchmarkIsAnError(t *testing.T) {
	_, err := table([]round{readRound("PASS\n")})
	assert.ErrorContains(t, err, "no ns/op was reported by Benchmark")
}
