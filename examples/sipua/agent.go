package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net"
	"strings"
	"sync"
	"time"

	"github.com/emiago/sipgo"
	"github.com/emiago/sipgo/sip"

	"github.com/sdpneg/sdpneg/negotiate"
)

func init() {
	// An offer of every codec is over sipgo's limit for UDP, and there is no TCP here.
	sip.UDPMTUSize = 32768
}

// An agent is the SIP side. Its state and its call's belong to the goroutine in
// serve, so a Session needs no lock: other goroutines go through do.
type agent struct {
	config
	events    *log.Logger
	recording *recorder

	socket  *net.UDPConn
	stack   *sipgo.UserAgent
	server  *sipgo.Server
	client  *sipgo.Client
	contact sip.Uri

	work     chan func()
	stopped  chan struct{}
	current  *call // nil when idle
	quitting bool
}

func newAgent(cfg config, events *log.Logger, recording *recorder) (a *agent, err error) {
	a = &agent{config: cfg, events: events, recording: recording, work: make(chan func()), stopped: make(chan struct{})}
	if a.socket, err = net.ListenUDP("udp", net.UDPAddrFromAddrPort(cfg.listen)); err != nil {
		return nil, err
	}
	defer func(socket *net.UDPConn) {
		if err != nil {
			_ = socket.Close()
		}
	}(a.socket)
	local := a.socket.LocalAddr().(*net.UDPAddr)
	a.contact = sip.Uri{Scheme: "sip", User: "sipua", Host: local.IP.String(), Port: local.Port}
	if a.stack, err = sipgo.NewUA(); err != nil {
		return nil, err
	}
	if a.client, err = sipgo.NewClient(a.stack, sipgo.WithClientConnectionAddr(local.String())); err != nil {
		return nil, err
	}
	if a.server, err = sipgo.NewServer(a.stack); err != nil {
		return nil, err
	}
	a.server.OnNoRoute(a.handle)
	return a, nil
}

// serve runs the agent until it is told to quit and its call has ended.
func (a *agent) serve(ctx context.Context) error {
	socket := &announcingConn{PacketConn: a.socket, reading: make(chan struct{})}
	failed := make(chan error, 1)
	go func() { failed <- a.server.ServeUDP(socket) }()
	defer func() {
		close(a.stopped)
		_ = a.stack.Close()
		_ = a.socket.Close()
	}()
	select {
	case <-socket.reading:
	case err := <-failed:
		return err
	}
	a.events.Println("listening", a.socket.LocalAddr())
	for signalled := ctx.Done(); !a.quitting || a.current != nil; {
		select {
		case f := <-a.work:
			f()
		case <-signalled:
			signalled = nil
			a.command("quit")
		}
		if a.current != nil {
			a.current.advance()
		}
	}
	return nil
}

// do runs f on the agent's goroutine and waits for it, unless the agent has stopped.
func (a *agent) do(f func()) {
	done := make(chan struct{})
	select {
	case a.work <- func() { f(); close(done) }:
		<-done
	case <-a.stopped:
	}
}

// after runs f on the agent's goroutine once d has passed.
func (a *agent) after(d time.Duration, f func()) {
	time.AfterFunc(d, func() { a.do(f) })
}

func (a *agent) command(line string) {
	verb, arg, _ := strings.Cut(strings.TrimSpace(line), " ")
	logError(verb, a.execute(verb, strings.TrimSpace(arg)))
}

func (a *agent) execute(verb, arg string) error {
	c := a.current
	switch verb {
	case "":
		return nil
	case "call", "call-late":
		return a.dial(arg, verb == "call-late")
	case "quit":
		if a.quitting = true; c != nil {
			c.hangUp()
		}
		return nil
	case "hold", "resume", "refresh", "dtmf", "hangup":
		if c == nil {
			return errors.New("there is no call")
		}
	default:
		return fmt.Errorf("unknown command %q: use call, call-late, hold, resume, refresh, dtmf, hangup or quit", verb)
	}
	switch verb {
	case "hold":
		c.offers = append(c.offers, hold)
	case "resume":
		c.offers = append(c.offers, resume)
	case "refresh":
		c.offers = append(c.offers, (*negotiate.Session).Refresh)
	case "dtmf":
		return c.media.press(arg)
	case "hangup":
		c.hangUp()
	}
	return nil
}

// An announcingConn tells when sipgo has begun to read it. Until then, sipgo
// would try to bind the port again for a request of ours.
type announcingConn struct {
	net.PacketConn
	once    sync.Once
	reading chan struct{}
}

func (c *announcingConn) ReadFrom(b []byte) (int, net.Addr, error) {
	c.once.Do(func() { close(c.reading) })
	return c.PacketConn.ReadFrom(b)
}
