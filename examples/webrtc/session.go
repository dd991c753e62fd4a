package main

import (
	"crypto/tls"
	"sync"
	"time"

	"github.com/sdpneg/sdpneg/negotiate"
)

// A session is one peer: its negotiation, its one transport and its echoes.
type session struct {
	transport *transport
	idle      *time.Timer
	maxIdle   time.Duration
	close     func()

	mu         sync.Mutex // neither the engine nor a packetizer is safe for concurrent use
	sdp        *negotiate.Session
	streams    []negotiate.Stream
	router     router
	transports int // that the answer being written has asked for
}

func newSession(cfg config, certificate tls.Certificate, onClose func()) (*session, error) {
	s := &session{maxIdle: cfg.maxIdle}
	var err error
	if s.transport, err = newTransport(cfg.iceIP, certificate, s.receive); err != nil {
		return nil, err
	}
	s.router.out = s.transport
	s.sdp = negotiate.NewSession(cfg.policy,
		negotiate.LocalICE(s.transport.local),
		negotiate.LocalFingerprints(negotiate.FingerprintOf(certificate.Certificate[0])),
		negotiate.OnSection(s.keepToOneTransport))
	s.close = sync.OnceFunc(func() {
		onClose()
		s.transport.close()
	})
	s.idle = time.AfterFunc(s.maxIdle, s.close)
	return s, nil
}

// keepToOneTransport rejects the offered sections that would need a second one.
func (s *session) keepToOneTransport(section *negotiate.Section) error {
	if section.Answering && !section.Bundled {
		s.transports++
		section.Reject = s.transports > 1
	}
	return nil
}

func (s *session) touch() { s.idle.Reset(s.maxIdle) }

func (s *session) answer(text []byte) (*negotiate.Description, error) {
	offer, err := negotiate.Parse(text)
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.transports = 0
	answer, err := s.sdp.Answer(offer)
	if err != nil {
		return nil, err
	}
	return answer, s.follow()
}

func (s *session) offer(edits ...negotiate.Edit) (*negotiate.Description, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.sdp.Offer(edits...)
}

func (s *session) accept(text []byte) error {
	answer, err := negotiate.Parse(text)
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	repeated := s.sdp.Pending() == nil
	if err := s.sdp.Accept(answer); err != nil || repeated {
		return err
	}
	return s.follow()
}

// follow brings the echoes and the transport in line with the last exchange.
func (s *session) follow() error {
	s.streams = s.sdp.Streams()
	s.router.follow(s.streams)
	if stream := carrier(s.streams); stream != nil {
		return s.transport.follow(stream)
	}
	return nil
}

// carrier returns a live stream, whose ICE and DTLS are the group's. It prefers
// one that was there before, since only that can tell what changed.
func carrier(streams []negotiate.Stream) (found *negotiate.Stream) {
	for i := range streams {
		stream := &streams[i]
		if stream.Rejected != nil {
			continue
		}
		if !stream.Changed.Has(negotiate.Started) {
			return stream
		}
		if found == nil {
			found = stream
		}
	}
	return found
}

// receive takes a decrypted RTP or RTCP packet from the transport.
func (s *session) receive(packet []byte) {
	s.touch()
	s.mu.Lock()
	defer s.mu.Unlock()
	if isRTCP(packet) {
		s.router.receiveRTCP(packet)
	} else {
		s.router.receiveRTP(packet)
	}
}
