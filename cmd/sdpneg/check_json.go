package main

import (
	"bufio"
	"bytes"
	"fmt"

	"github.com/sdpneg/sdpneg/conformance"
)

// jsonReport writes one object. The findings come first, so that none has to be kept.
type jsonReport struct {
	w        *bufio.Writer
	started  bool // the list of findings has an item
	failures []failure
}

// A failure is an input that could not be checked in full.
type failure struct {
	File    string `json:"file"`
	Message string `json:"message"`
}

func (r *jsonReport) begin() { fmt.Fprint(r.w, "{\n  \"findings\": [") }

func (r *jsonReport) finding(f conformance.Finding) {
	if r.started {
		fmt.Fprint(r.w, ",")
	}
	r.started = true
	const indent = "    "
	text, _ := marshal(f, indent) // strings and numbers cannot fail
	fmt.Fprintf(r.w, "\n%s%s", indent, bytes.TrimSpace(text))
}

func (r *jsonReport) done(name string, err error) {
	if err != nil {
		r.failures = append(r.failures, failure{name, err.Error()})
	}
}

func (r *jsonReport) end(t totals) {
	if r.started {
		fmt.Fprint(r.w, "\n  ")
	}
	rest, _ := marshal(struct {
		Failures []failure `json:"failures"`
		totals
	}{list(r.failures), t}, "")
	fmt.Fprintf(r.w, "],%s", bytes.TrimPrefix(rest, []byte("{")))
}
