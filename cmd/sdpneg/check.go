package main

import (
	"bufio"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdpneg/sdpneg/conformance"
)

// checkFlags holds the flags of check.
type checkFlags struct {
	format        string
	dialog        bool
	disabled      []string
	grades        []conformance.Option
	warningsFatal bool
}

func newCheck() *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:   "check PATH...",
		Short: "Find what breaks the RFCs in SDP, SIP messages, logs and captures",
		Long: `Find what breaks the RFCs in SDP, SIP and RTSP messages, logs, browser JSON,
and pcap or pcapng captures. Each file is recognised by its content, and folders are walked.

The exit status is 0 if there is no error, 1 if there is one, and 2 if a file
could not be read to its end or holds no SDP.`,
		Example: `  sdpneg check call.pcapng
  sdpneg check --dialog offer.sdp answer.sdp hold.sdp held.sdp
  sdpneg check --format junit --warnings-fatal testdata >report.xml`,
		Args: func(cmd *cobra.Command, args []string) error { return files(1, len(args))(cmd, args) },
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.format, "format", "text", "the `FORMAT` of the report: text, json or junit")
	flags.BoolVar(&f.dialog, "dialog", false, "read the files as one session: OFFER ANSWER [OFFER ANSWER]...")
	flags.StringSliceVar(&f.disabled, "disable", nil, "switch off the rule with this `ID`; repeatable")
	flags.Func("severity", "re-grade a rule, as `ID=LEVEL`, to error, warning or note; repeatable", f.addGrade)
	flags.BoolVar(&f.warningsFatal, "warnings-fatal", false, "report warnings as errors")
	return cmd
}

func (f *checkFlags) addGrade(text string) error {
	id, level, _ := strings.Cut(text, "=")
	switch severity := conformance.Severity(level); severity {
	case conformance.Error, conformance.Warning, conformance.Note:
		f.grades = append(f.grades, conformance.Grade(id, severity))
		return nil
	}
	return errors.New("want ID=error, ID=warning or ID=note")
}

func (f *checkFlags) checker() (*conformance.Checker, error) {
	options := append([]conformance.Option{conformance.Disable(f.disabled...)}, f.grades...)
	if f.warningsFatal {
		options = append(options, conformance.WarningsFatal())
	}
	return conformance.New(options...)
}

func (f *checkFlags) reporter(w *bufio.Writer, colours palette) (reporter, error) {
	switch f.format {
	case "text":
		return &textReport{w: w, palette: colours}, nil
	case "json":
		return &jsonReport{w: w}, nil
	case "junit":
		return &junitReport{w: w}, nil
	}
	return nil, usagef("unknown format %q: want text, json or junit", f.format)
}

func (f *checkFlags) run(cmd *cobra.Command, args []string) error {
	if f.dialog && len(args)%2 != 0 {
		return usagef("--dialog takes an answer after each offer, and %q has none", args[len(args)-1])
	}
	checker, err := f.checker()
	if err != nil {
		return err
	}
	out := bufio.NewWriter(cmd.OutOrStdout())
	report, err := f.reporter(out, paletteFor(cmd.OutOrStdout()))
	if err != nil {
		return err
	}
	c := checkRun{
		cmd: cmd, checker: checker, out: out, report: report,
		live: isTerminal(cmd.OutOrStdout()), progress: newProgress(cmd.ErrOrStderr()),
	}
	report.begin()
	if f.dialog {
		c.dialog(args)
	} else {
		for _, path := range args {
			c.path(path)
		}
	}
	report.end(c.totals)
	if err := out.Flush(); err != nil {
		return err
	}
	return c.totals.verdict()
}
