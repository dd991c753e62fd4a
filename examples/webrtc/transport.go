package main

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"net"
	"net/netip"
	"sync/atomic"

	"github.com/pion/ice/v4"

	"github.com/sdpneg/sdpneg/negotiate"
)

const (
	maxPacket         = 8192
	maxPeerCandidates = 32
)

// A transport is one UDP socket, with ICE and then DTLS-SRTP on it.
type transport struct {
	local       negotiate.ICEAgent // as it was gathered
	certificate tls.Certificate
	deliver     func(packet []byte)

	// The socket is in a mux so that it, and with it our candidate, outlives an ICE restart.
	socket *ice.UDPMuxDefault
	agent  *ice.Agent
	conn   *ice.Conn     // nil until the first exchange
	agreed negotiate.ICE // the credentials that the agent has

	iceState    atomic.Int32
	association atomic.Pointer[association]
}

func newTransport(ip netip.Addr, certificate tls.Certificate, deliver func([]byte)) (*transport, error) {
	udp, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(ip, 0)))
	if err != nil {
		return nil, err
	}
	t := &transport{certificate: certificate, deliver: deliver, socket: ice.NewUDPMuxDefault(ice.UDPMuxParams{UDPConn: udp})}
	t.iceState.Store(int32(ice.ConnectionStateNew))
	t.agent, err = ice.NewAgentWithOptions(
		ice.WithUDPMux(t.socket),
		ice.WithNetworkTypes([]ice.NetworkType{ice.NetworkTypeUDP4, ice.NetworkTypeUDP6}),
		ice.WithCandidateTypes([]ice.CandidateType{ice.CandidateTypeHost}),
		ice.WithMulticastDNSMode(ice.MulticastDNSModeDisabled),
		ice.WithIncludeLoopback(),
		ice.WithPrflxAcceptanceMinWait(0))
	if err != nil {
		return nil, errors.Join(err, t.socket.Close())
	}
	err = t.agent.OnConnectionStateChange(func(state ice.ConnectionState) { t.iceState.Store(int32(state)) })
	if err == nil {
		t.local, err = t.gather()
	}
	if err != nil {
		t.close()
		return nil, err
	}
	t.agreed.Local = t.local
	return t, nil
}

// gather returns our agent with all its candidates. That is quick, as no server is asked.
func (t *transport) gather() (negotiate.ICEAgent, error) {
	var candidates []string
	ctx, done := context.WithTimeout(context.Background(), handshakeTime)
	defer done()
	err := t.agent.OnCandidate(func(c ice.Candidate) {
		if c == nil {
			done()
		}
	})
	if err = errors.Join(err, t.agent.GatherCandidates()); err != nil {
		return negotiate.ICEAgent{}, err
	}
	<-ctx.Done()
	gathered, err := t.agent.GetLocalCandidates()
	if err != nil {
		return negotiate.ICEAgent{}, err
	}
	for _, c := range gathered {
		c.RemoveExtension("ufrag") // it would be stale after a restart
		candidates = append(candidates, c.Marshal())
	}
	ufrag, password, err := t.agent.GetLocalUserCredentials()
	return negotiate.ICEAgent{Ufrag: ufrag, Password: negotiate.Secret(password), Candidates: candidates, Complete: true}, err
}

// follow starts or restarts what an exchange changed in the transport of a stream.
func (t *transport) follow(stream *negotiate.Stream) error {
	// A new stream says only Started, though it may have come with a new transport.
	known := sameCredentials(stream.ICE.Local, t.agreed.Local) && sameCredentials(stream.ICE.Peer, t.agreed.Peer)
	fresh := stream.Changed.Has(negotiate.Started) && !known
	if fresh || stream.Changed.Has(negotiate.ICERestarted) {
		if err := t.startICE(stream.ICE); err != nil {
			return err
		}
	}
	t.addCandidates(stream.ICE.Peer.Candidates)
	if fresh || stream.Changed.Has(negotiate.SendKeyChanged) {
		next := newAssociation(t.conn)
		t.association.Swap(next).close()
		go next.run(t.agent, t.certificate, stream.DTLS)
	}
	return nil
}

func sameCredentials(a, b negotiate.ICEAgent) bool {
	return a.Ufrag == b.Ufrag && bytes.Equal(a.Password, b.Password)
}

func (t *transport) startICE(agreed *negotiate.ICE) (err error) {
	if t.conn != nil || !sameCredentials(agreed.Local, t.agreed.Local) {
		// The engine has drawn our new credentials.
		if err := t.agent.Restart(agreed.Local.Ufrag, string(agreed.Local.Password)); err != nil {
			return err
		}
		if _, err := t.gather(); err != nil {
			return err
		}
	}
	t.agreed = *agreed
	ufrag, password := agreed.Peer.Ufrag, string(agreed.Peer.Password)
	switch {
	case t.conn != nil:
		return t.agent.SetRemoteCredentials(ufrag, password)
	case agreed.Controlling:
		t.conn, err = t.agent.StartDial(ufrag, password)
	default:
		t.conn, err = t.agent.StartAccept(ufrag, password)
	}
	if err == nil {
		go t.read(t.conn)
	}
	return err
}

// addCandidates skips names, such as those of mDNS: the peer's checks will show its address.
func (t *transport) addCandidates(candidates []string) {
	known, _ := t.agent.GetRemoteCandidates() // it fails only once the agent is closed
	room := maxPeerCandidates - len(known)
	for _, text := range candidates {
		c, err := ice.UnmarshalCandidate(text)
		if err != nil || c.Component() != ice.ComponentRTP || net.ParseIP(c.Address()) == nil || room <= 0 {
			continue
		}
		room--
		logError("adding a candidate", t.agent.AddRemoteCandidate(c))
	}
}

// read tells DTLS from SRTP by the first octet, until the agent closes.
func (t *transport) read(conn *ice.Conn) {
	buffer := make([]byte, maxPacket)
	for {
		n, err := conn.Read(buffer)
		if err != nil {
			return
		}
		switch a, first := t.association.Load(), buffer[0]; {
		case a == nil || n == 0:
		case first >= 20 && first <= 63:
			a.receiveDTLS(buffer[:n])
		case first >= 128 && first <= 191:
			if packet, ok := a.decrypt(buffer[:n]); ok {
				t.deliver(packet)
			}
		}
	}
}

// send protects and sends an RTP or RTCP packet.
func (t *transport) send(packet []byte) error { return t.association.Load().send(packet) }

func (t *transport) close() {
	t.association.Load().close()
	logError("closing a transport", errors.Join(t.agent.Close(), t.socket.Close()))
}
