// Sdpneg answers, writes, explains and checks SDP. It opens no socket.
//
// Results go to standard output and explanations to standard error. The exit
// status is 0 when the job is done, 1 when the verdict is no, and 2 when the
// command could not run. Run "sdpneg help" for the verbs.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/sdpneg/sdpneg/internal/printable"
	"github.com/sdpneg/sdpneg/negotiate"
)

const (
	exitDone      = 0
	exitNo        = 1
	exitCannotRun = 2
)

// version is set with -ldflags "-X main.version=...".
var version string

func main() {
	os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRoot()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	cmd, err := root.ExecuteC()
	if err == nil {
		return exitDone
	}
	if status := reported(0); errors.As(err, &status) {
		return int(status)
	}
	note(stderr, "sdpneg: %v", err)
	if errors.As(err, new(usageError)) {
		note(stderr, "usage: %s (see %s --help)", cmd.UseLine(), cmd.CommandPath())
	}
	return exitStatus(err)
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "sdpneg",
		Short: "Answer, write, explain and check SDP",
		Long: `sdpneg answers, writes and explains SDP offers (RFC 3264), and checks SDP, logs
and captures against the RFCs. It opens no socket.

Results go to standard output and explanations to standard error. A file named
"-" is standard input. The exit status is 0 when the job is done, 1 when the
verdict is no, and 2 when the command could not run.`,
		Version:                    buildVersion(),
		Args:                       refuseUnknownVerb,
		RunE:                       func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
		SuggestionsMinimumDistance: 2,
		SilenceErrors:              true,
		SilenceUsage:               true,
	}
	root.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return usageError{err} })
	root.AddCommand(newAnswer(), newOffer(), newAccept(), newRollback(), newExplain(), newCheck(), newRules(), newCodecs())
	completeFlags(root)
	return root
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// exitStatus tells a verdict from a failure to run.
func exitStatus(err error) int {
	for _, no := range []error{negotiate.ErrNotAcceptable, negotiate.ErrOfferPending, negotiate.ErrNoOffer, negotiate.ErrInvalidAnswer} {
		if errors.Is(err, no) {
			return exitNo
		}
	}
	return exitCannotRun
}

// reported is the exit status of a verb that has already said why.
type reported int

func (r reported) Error() string { return fmt.Sprintf("exit status %d", int(r)) }

// A usageError is a mistake on the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func refuseUnknownVerb(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if near := root.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("unknown verb %q; did you mean %q?", args[0], near[0])
	}
	return fmt.Errorf("unknown verb %q; see sdpneg --help", args[0])
}

// files accepts from least to most file arguments.
func files(least, most int) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return usagef(`a file is missing; "-" is standard input`)
		case len(args) > most:
			return usagef("unexpected argument %q", args[most])
		}
		return oneStdin(args...)
	}
}

// note writes one line of explanation, which nothing in args can break out of.
func note(w io.Writer, format string, args ...any) {
	fmt.Fprintln(w, printable.Line(fmt.Sprintf(format, args...)))
}
