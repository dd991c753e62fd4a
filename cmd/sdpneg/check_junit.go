package main

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"strconv"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/internal/printable"
)

// maxSuite bounds the cases in memory. A suite's counts precede its cases, so a
// file with more findings is written as several suites.
const maxSuite = 1000

// junitReport writes a suite for each file and a case for each finding. Only errors fail.
type junitReport struct {
	w        *bufio.Writer
	suite    junitSuite
	findings int // in this file so far
}

type junitSuite struct {
	XMLName  xml.Name    `xml:"testsuite"`
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Class   string      `xml:"classname,attr"`
	Name    string      `xml:"name,attr"`
	File    string      `xml:"file,attr,omitempty"`
	Line    int         `xml:"line,attr,omitempty"`
	Failure *junitFault `xml:"failure"`
	Error   *junitFault `xml:"error"`
	Output  string      `xml:"system-out,omitempty"`
}

type junitFault struct {
	Type    string `xml:"type,attr"`
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

func (r *junitReport) begin() { fmt.Fprint(r.w, xml.Header+"<testsuites name=\"sdpneg check\">\n") }

func (r *junitReport) end(totals) { fmt.Fprint(r.w, "</testsuites>\n") }

func (r *junitReport) finding(f conformance.Finding) {
	file := printable.Line(displayName(f.File))
	if len(r.suite.Cases) == maxSuite {
		r.flush(file)
	}
	r.findings++
	// The number keeps the names apart: CI systems merge cases of one name.
	c := junitCase{Class: file, Name: strconv.Itoa(r.findings) + ": " + f.Rule, File: file, Line: f.Line}
	if text := noColour.describe(f); f.Severity == conformance.Error {
		c.Failure = &junitFault{f.Rule, printable.Line(f.Message), text}
		r.suite.Failures++
	} else {
		c.Output = text
	}
	r.suite.Cases = append(r.suite.Cases, c)
}

func (r *junitReport) done(name string, err error) {
	name = printable.Line(displayName(name))
	switch {
	case err != nil:
		why := printable.Line(err.Error())
		r.suite.Cases = append(r.suite.Cases, junitCase{Class: name, Name: "is readable", Error: &junitFault{"unreadable", why, why}})
		r.suite.Errors++
	case r.findings == 0:
		r.suite.Cases = append(r.suite.Cases, junitCase{Class: name, Name: "conforms"})
	}
	r.flush(name)
	r.findings = 0
}

func (r *junitReport) flush(name string) {
	r.suite.Name, r.suite.Tests = name, len(r.suite.Cases)
	text, _ := xml.MarshalIndent(r.suite, "  ", "  ") // strings and numbers cannot fail
	fmt.Fprintf(r.w, "%s\n", text)
	r.suite = junitSuite{}
}
