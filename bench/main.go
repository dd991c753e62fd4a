// Bench prints the table of docs/performance.md. Run it with "make bench".
//
// It builds the benchmarks of the library and of its peers, runs each once a
// round, and prints the medians. A ratio is taken within each round, so a
// machine that speeds up or slows down during the run moves it little.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"time"
)

// A step is some benchmarks of one package.
type step struct {
	dir     string // from the root of the checkout
	pattern string
}

// steps are one round. What is compared runs back to back.
var steps = []step{
	{"negotiate", "^Benchmark(Answer|PionRoundTrip)$/^sip$"},
	{"bench/diago", "^BenchmarkDiago$/^sip$"},
	{"negotiate", "^Benchmark(Answer|PionRoundTrip)$/^room$"},
	{"bench/diago", "^BenchmarkDiago$/^room$"},
	{"negotiate", "^Benchmark(Answer|PionRoundTrip)$/^webrtc$"},
	{"bench/pion", "^BenchmarkPionWebRTC$"},
	{"payload", "^Benchmark(G711|G719Interleaved)$"},
	{"negotiate", "^Benchmark(Scale|Parallel|SessionHeap)$"},
}

// A runner builds and runs test binaries.
type runner struct {
	root     string
	scratch  string
	each     time.Duration
	binaries map[string]string // by the directory of the package
}

func main() {
	root := flag.String("root", "..", "the checkout")
	rounds := flag.Int("rounds", 7, "how often each benchmark runs")
	each := flag.Duration("time", 300*time.Millisecond, "how long a benchmark runs in each round")
	flag.Parse()
	if err := run(os.Stdout, *root, *rounds, *each); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(w io.Writer, root string, count int, each time.Duration) error {
	if count < 1 || each <= 0 {
		return errors.New("the number of rounds and their time must be above 0")
	}
	scratch, err := os.MkdirTemp("", "sdpneg-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	r := runner{root, scratch, each, map[string]string{}}
	if err := r.build(); err != nil {
		return err
	}
	rounds := make([]round, count)
	for i := range rounds {
		fmt.Fprintf(os.Stderr, "round %d of %d\n", i+1, count)
		if rounds[i], err = r.round(); err != nil {
			return err
		}
	}
	text, err := table(rounds)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s %s/%s, %s, %d threads; median of %d rounds of %v\n\n%s",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, rounds[0].cpu, runtime.GOMAXPROCS(0), count, each, text)
	return err
}

func (r runner) build() error {
	for i, s := range steps {
		if r.binaries[s.dir] != "" {
			continue
		}
		fmt.Fprintln(os.Stderr, "building", s.dir)
		r.binaries[s.dir] = filepath.Join(r.scratch, fmt.Sprint(i, ".exe"))
		if _, err := r.output(s.dir, "go", "test", "-c", "-o", r.binaries[s.dir]); err != nil {
			return err
		}
	}
	return nil
}

func (r runner) round() (round, error) {
	var all string
	for _, s := range steps {
		out, err := r.output(s.dir, r.binaries[s.dir], "-test.run=^$", "-test.bench="+s.pattern, "-test.benchmem", "-test.benchtime="+r.each.String())
		if err != nil {
			return round{}, err
		}
		all += out
	}
	return readRound(all), nil
}

func (r runner) output(dir, program string, args ...string) (string, error) {
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stderr = filepath.Join(r.root, dir), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("in %s: %w\n%s", dir, err, out)
	}
	return string(out), nil
}
