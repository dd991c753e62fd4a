package main

import (
	"errors"
	"fmt"
	"log"
	"net"
	"net/netip"
	"sync"
	"time"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// counts are a call's frames, and the packets that could not be read.
type counts struct{ sent, received, lost, errors int }

// media is the audio stream of a call. This file follows the negotiation, and
// audio.go moves the frames.
type media struct {
	config
	events        *log.Logger
	data, control *net.UDPConn // control only reserves the port: we do no RTCP
	closing       chan struct{}
	running       sync.WaitGroup

	mu        sync.Mutex // guards the rest
	recording *recorder
	stream    negotiate.Stream
	peer      netip.AddrPort
	tx        *payload.Packetizer // nil, like rx, until a stream is agreed
	rx        *payload.Depacketizer
	out, in   cipher
	muted     bool
	counts    counts
	pace      pace
}

func newMedia(cfg config, events *log.Logger, recording *recorder) (*media, error) {
	data, control, err := listenPair(cfg.listen.Addr())
	if err != nil {
		return nil, err
	}
	return &media{config: cfg, events: events, recording: recording, data: data, control: control, closing: make(chan struct{})}, nil
}

func (m *media) address() netip.AddrPort {
	return netip.AddrPortFrom(m.listen.Addr(), m.data.LocalAddr().(*net.UDPAddr).AddrPort().Port())
}

// live returns the stream that is in use. A call has at most one.
func live(streams []negotiate.Stream) (negotiate.Stream, bool) {
	for _, s := range streams {
		if s.Rejected == nil {
			return s, true
		}
	}
	return negotiate.Stream{}, false
}

// follow applies the result of an exchange, and reports it.
func (m *media) follow(streams []negotiate.Stream) error {
	s, ok := live(streams)
	if !ok {
		m.events.Printf("stream %v: %v none", negotiate.Stopped, policy.Inactive)
		return errors.New("no stream is left")
	}
	if err := m.apply(s); err != nil {
		return err
	}
	event := fmt.Sprintf("stream %v: %v %v", s.Changed, s.Direction, s.Formats[0].Format)
	if s.SRTP != nil {
		event += " " + s.SRTP.Suite.String()
	}
	m.events.Println(event)
	return nil
}

// restore goes back to what was agreed before a refused offer.
func (m *media) restore(streams []negotiate.Stream) {
	if s, ok := live(streams); ok {
		logError("rollback", m.apply(s))
	}
}

// expect prepares for what our pending offer lets the peer send (RFC 3264 §8.3.2).
// Before the first answer there is no key and nowhere to echo, so packets wait in the socket.
func (m *media) expect(streams []negotiate.Stream) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if s, ok := live(streams); ok && m.rx != nil {
		logError("offering", m.rx.Update(s.Receive))
	}
}

// apply restarts only what has changed.
func (m *media) apply(s negotiate.Stream) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.tx == nil {
		if err := m.open(s); err != nil {
			return err
		}
	}
	m.stream = s
	if s.Changed.Has(negotiate.Started | negotiate.AddressChanged | negotiate.DirectionChanged) {
		if err := m.aim(s); err != nil {
			return err
		}
	}
	if s.Changed.Has(negotiate.Started | negotiate.SendKeyChanged | negotiate.ReceiveKeyChanged) {
		if err := m.rekey(s.SRTP); err != nil {
			return err
		}
	}
	if s.Changed.Has(negotiate.Started | negotiate.FormatsChanged | negotiate.DirectionChanged) {
		if err := m.send(m.tx.Update(s.Send)); err != nil {
			return err
		}
		if m.redundancy > 0 && s.Direction.Sends() {
			logError("redundancy", m.tx.SetRedundancy(m.redundancy))
		}
	}
	return m.rx.Update(s.Receive) // always, since expect may have changed it
}

func (m *media) open(s negotiate.Stream) error {
	tx, err := s.NewPacketizer()
	if err != nil {
		return err
	}
	rx, err := s.NewDepacketizer()
	if err != nil {
		return err
	}
	m.tx, m.rx = tx, rx
	m.running.Go(m.read)
	return nil
}

func (m *media) aim(s negotiate.Stream) error {
	m.peer = s.Peer.AddrPort()
	if s.Peer.Name != "" && s.Direction.Sends() {
		peer, err := net.ResolveUDPAddr("udp", s.Peer.String())
		if err != nil {
			return err
		}
		m.peer = netip.AddrPortFrom(peer.AddrPort().Addr().Unmap(), s.Peer.Port)
	}
	return nil
}

func (m *media) rekey(keys *negotiate.SRTP) error {
	if keys == nil {
		m.out, m.in = cipher{}, cipher{}
		return nil
	}
	return errors.Join(m.out.rekey(keys.Suite, keys.Send), m.in.rekey(keys.Suite, keys.Receive...))
}

// start begins to play, once the call is up.
func (m *media) start() {
	m.running.Go(m.keepTime)
}

// mute sends what is queued, and nothing after it.
func (m *media) mute() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.tx != nil {
		logError("flushing", m.send(m.tx.Flush(), nil))
	}
	m.muted = true
}

// close reads the packets that a BYE has overtaken, and releases the frames that were held back.
func (m *media) close() counts {
	m.mu.Lock()
	m.muted = true
	m.mu.Unlock()
	close(m.closing)
	_ = m.data.SetReadDeadline(time.Now().Add(3 * tick))
	m.running.Wait()
	if m.rx != nil {
		m.deliver(m.rx.Flush())
	}
	_, _ = m.data.Close(), m.control.Close()
	return m.counts
}
