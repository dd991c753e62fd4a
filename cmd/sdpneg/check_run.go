package main

import (
	"bufio"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdpneg/sdpneg/conformance"
)

// A reporter writes one format as the results come. Its writer keeps any error.
type reporter interface {
	begin()
	finding(conformance.Finding)
	// done ends a file's findings. The error says why it was not read to its end.
	done(name string, err error)
	end(totals)
}

// totals is the summary of a run.
type totals struct {
	Files        int `json:"files"` // that had SDP
	Skipped      int `json:"skipped"`
	Calls        int `json:"calls"`
	Descriptions int `json:"descriptions"`
	RTPPackets   int `json:"rtp_packets"`
	Cut          int `json:"cut_descriptions"`
	Evicted      int `json:"evicted_calls"`
	Errors       int `json:"errors"`
	Warnings     int `json:"warnings"`
	Notes        int `json:"notes"`

	failures int
}

func (t totals) verdict() error {
	switch {
	case t.failures > 0:
		return reported(exitCannotRun)
	case t.Errors > 0:
		return reported(exitNo)
	}
	return nil
}

// A checkRun is one run of check, over all its files.
type checkRun struct {
	cmd      *cobra.Command
	checker  *conformance.Checker
	out      *bufio.Writer
	live     bool // somebody is watching out
	report   reporter
	progress *progress
	totals   totals
}

func (c *checkRun) finding(f conformance.Finding) {
	switch f.Severity {
	case conformance.Error:
		c.totals.Errors++
	case conformance.Warning:
		c.totals.Warnings++
	default:
		c.totals.Notes++
	}
	if c.live {
		c.progress.clear()
		defer c.out.Flush()
	}
	c.report.finding(f)
}

// fail reports a file that could not be read to its end. The run goes on.
func (c *checkRun) fail(name string, err error) {
	c.totals.failures++
	c.report.done(name, withoutPath(err))
	if _, isText := c.report.(*textReport); isText {
		_ = c.out.Flush() // so that a log of both outputs is in order; the last Flush has the error
	}
	note(c.cmd.ErrOrStderr(), "sdpneg: %v", inFile(name, err))
}

// dialog checks the files as one session, or not at all: after a gap, the
// findings about versions and sides would be false.
func (c *checkRun) dialog(names []string) {
	sources := make([]conformance.Source, len(names))
	for i, name := range names {
		var err error
		if sources[i], err = readParsable(c.cmd, name); err != nil {
			c.fail(name, err)
		}
	}
	if c.totals.failures > 0 {
		return
	}
	report, err := c.checker.Dialog(sources...)
	for _, f := range report.Findings {
		c.finding(f)
	}
	c.totals.Files, c.totals.Descriptions = len(names), report.Descriptions
	if session := strings.Join(names, ", "); err != nil {
		c.fail(session, err)
	} else {
		c.report.done(session, nil)
	}
}
