// Sipua is a small SIP user agent on sipgo and sdpneg. It places and answers
// one call at a time, and echoes the audio and the DTMF keys that it receives.
//
//	go -C examples run ./sipua
//
// It reads commands on stdin, one a line: call URI, call-late URI, hold, resume,
// refresh, dtmf KEYS, hangup and quit. Events go to stdout and logs to stderr.
//
// All that joins sipgo to the engine is in glue.go, and all that joins the
// engine to RTP is in media.go.
package main

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"net/netip"
	"os"
	"os/signal"
	"syscall"

	"github.com/sdpneg/sdpneg/policy"
)

// config is what the flags say.
type config struct {
	listen     netip.AddrPort
	policy     *policy.Policy
	redundancy int
	playing    bool
	play       [][]byte
	record     string
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stdin, os.Stdout)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "sipua:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, commands io.Reader, events io.Writer) error {
	cfg, err := parseFlags(args)
	if err != nil {
		return err
	}
	recording, err := newRecorder(cfg.record)
	if err != nil {
		return err
	}
	a, err := newAgent(cfg, log.New(events, "", 0), recording)
	if err != nil {
		return errors.Join(err, recording.close())
	}
	go func() {
		for lines := bufio.NewScanner(commands); lines.Scan(); {
			a.do(func() { a.command(lines.Text()) })
		}
	}()
	return errors.Join(a.serve(ctx), recording.close())
}

func parseFlags(args []string) (cfg config, err error) {
	var (
		codecs []string
		opts   []policy.Option
	)
	flags := flag.NewFlagSet("sipua", flag.ContinueOnError)
	flags.TextVar(&cfg.listen, "listen", netip.MustParseAddrPort("127.0.0.1:5060"), "the UDP `address` for SIP; RTP uses the same IP")
	flags.Func("codec", "a codec `spec`, such as PCMU; repeat it, best first (default: the sip preset)", func(spec string) error {
		codecs = append(codecs, spec)
		return nil
	})
	policyFile := flags.String("policy", "", "a policy `file`, which -codec and -srtp override")
	flags.Func("srtp", "the `mode` of SRTP: off, optional or required (default off)", func(text string) error {
		var mode policy.Mode
		err := mode.UnmarshalText([]byte(text))
		opts = append(opts, policy.SRTP(mode))
		return err
	})
	flags.IntVar(&cfg.redundancy, "redundancy", 0, "repeat each frame in `N` later packets")
	playFile := flags.String("play", "", "send the frames of this `file` instead of echoing")
	flags.StringVar(&cfg.record, "record", "", "write each received frame to this `file`")
	if err := flags.Parse(args); err != nil {
		return cfg, err
	}
	switch {
	case flags.NArg() > 0:
		return cfg, fmt.Errorf("unexpected argument %q: commands go on stdin", flags.Arg(0))
	case !cfg.listen.IsValid() || cfg.listen.Addr().IsUnspecified():
		return cfg, errors.New("-listen needs one IP address, since it goes into the SDP")
	case cfg.redundancy < 0:
		return cfg, errors.New("-redundancy cannot be negative")
	}
	if cfg.playing = *playFile != ""; cfg.playing {
		if cfg.play, err = readFrames(*playFile); err != nil {
			return cfg, err
		}
	}
	if codecs != nil {
		opts = append(opts, policy.Codecs(codecs...))
	}
	cfg.policy, err = loadPolicy(*policyFile, opts)
	return cfg, err
}

func loadPolicy(file string, opts []policy.Option) (*policy.Policy, error) {
	if file == "" {
		return policy.New(opts...)
	}
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	return policy.Parse(text, opts...)
}

// logError logs a failure after which the call goes on.
func logError(doing string, err error) {
	if err != nil {
		log.Printf("%s: %v", doing, err)
	}
}
