// Webrtc is a signalling server that echoes a browser's audio and video. The
// SDP is sdpneg's, and the transport is pion's ICE, DTLS and SRTP.
//
//	go -C examples run ./webrtc
//
// Open the address that it prints. Data channels are accepted in the SDP, but
// none is carried: there is no SCTP here.
//
// All that joins HTTP to the engine is in server.go and session.go, and all
// that joins the engine to RTP is in router.go and echo.go.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/netip"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/sdpneg/sdpneg/policy"
)

// config is what the flags say, and the bounds.
type config struct {
	listen      netip.AddrPort
	iceIP       netip.Addr
	policy      *policy.Policy
	maxSessions int
	maxIdle     time.Duration // without a request or an authentic packet
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stdout)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "webrtc:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, stdout io.Writer) error {
	cfg, err := parseFlags(args)
	if err != nil {
		return err
	}
	s, err := newServer(cfg)
	if err != nil {
		return err
	}
	defer s.close()
	listener, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(cfg.listen))
	if err != nil {
		return err
	}
	web := &http.Server{
		Handler:     s.handler(),
		ReadTimeout: 10 * time.Second, WriteTimeout: 20 * time.Second, IdleTimeout: time.Minute,
		MaxHeaderBytes: 16 << 10,
	}
	defer context.AfterFunc(ctx, func() { logError("stopping", web.Close()) })()
	fmt.Fprintf(stdout, "listening http://%s\n", listener.Addr())
	if err := web.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

func parseFlags(args []string) (config, error) {
	cfg := config{maxSessions: 32, maxIdle: time.Minute}
	var codecs []string
	flags := flag.NewFlagSet("webrtc", flag.ContinueOnError)
	flags.TextVar(&cfg.listen, "listen", netip.MustParseAddrPort("127.0.0.1:8080"), "the `address` for HTTP")
	flags.TextVar(&cfg.iceIP, "ice-ip", netip.Addr{}, "the `IP` of our ICE candidate (default: that of -listen)")
	flags.Func("codec", "a codec `spec`, such as VP8; repeat it, best first (default: the webrtc preset)", func(spec string) error {
		codecs = append(codecs, spec)
		return nil
	})
	if err := flags.Parse(args); err != nil {
		return cfg, err
	}
	if !cfg.iceIP.IsValid() {
		cfg.iceIP = cfg.listen.Addr()
	}
	switch {
	case flags.NArg() > 0:
		return cfg, fmt.Errorf("unexpected argument %q", flags.Arg(0))
	case !cfg.listen.IsValid():
		return cfg, errors.New("-listen needs an IP address and a port")
	case cfg.iceIP.IsUnspecified():
		return cfg, errors.New("-ice-ip needs one IP address, since it goes into the SDP")
	}
	// An echo keeps no packets to resend, so it does not agree to plain nack.
	opts := []policy.Option{policy.Feedback("nack pli", "ccm fir"), policy.RTCPMux(policy.Required)}
	if codecs != nil {
		opts = append(opts, policy.Codecs(codecs...))
	}
	preset, err := policy.Preset("webrtc")
	if err != nil {
		return cfg, err
	}
	cfg.policy, err = preset.With(opts...)
	return cfg, err
}

// logError logs a failure after which the server goes on.
func logError(doing string, err error) {
	if err != nil {
		log.Printf("%s: %v", doing, err)
	}
}
