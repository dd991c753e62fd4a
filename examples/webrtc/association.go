package main

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"sync"
	"time"

	"github.com/pion/dtls/v3"
	"github.com/pion/ice/v4"
	"github.com/pion/srtp/v3"
	"github.com/pion/transport/v5/packetio"

	"github.com/sdpneg/sdpneg/negotiate"
)

const (
	handshakeTime = 30 * time.Second
	replayWindow  = 512
	maxSources    = 256 // SRTP keeps state for each SSRC
)

var errNoKeys = errors.New("DTLS is not connected")

// An association is one DTLS handshake, and the SRTP keys that it gives.
type association struct {
	pipe dtlsPipe

	mu      sync.Mutex
	state   string
	failure error
	in, out *srtp.Context
	sources map[uint32]bool
}

func newAssociation(conn *ice.Conn) *association {
	inbox := packetio.NewBuffer()
	inbox.SetLimitCount(64)
	return &association{pipe: dtlsPipe{conn, inbox}, state: "connecting", sources: map[uint32]bool{}}
}

// run lasts as long as the association does.
func (a *association) run(agent *ice.Agent, certificate tls.Certificate, agreed *negotiate.DTLS) {
	conn, err := a.open(certificate, agreed)
	if err == nil {
		defer conn.Close()
		err = a.handshake(agent, conn, agreed.Client)
	}
	if err == nil {
		_, _ = io.Copy(io.Discard, conn) // SCTP, which we do not speak; any end is a close
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.state, a.failure, a.in, a.out = "closed", err, nil, nil; err != nil {
		a.state = "failed"
	}
}

func (a *association) open(certificate tls.Certificate, agreed *negotiate.DTLS) (*dtls.Conn, error) {
	ours := dtls.WithCertificates(certificate)
	profiles := dtls.WithSRTPProtectionProfiles(dtls.SRTP_AEAD_AES_128_GCM, dtls.SRTP_AES128_CM_HMAC_SHA1_80)
	// The certificates are self-signed: the fingerprint in the SDP takes the place of a chain.
	verify := dtls.WithVerifyPeerCertificate(func(chain [][]byte, _ [][]*x509.Certificate) error {
		if len(chain) == 0 {
			return errors.New("the peer showed no certificate")
		}
		return agreed.Verify(chain[0])
	})
	if agreed.Client {
		return dtls.ClientWithOptions(a.pipe, icePeer, ours, profiles, verify, dtls.WithInsecureSkipVerify(true))
	}
	return dtls.ServerWithOptions(a.pipe, icePeer, ours, profiles, verify, dtls.WithClientAuth(dtls.RequireAnyClientCert))
}

func (a *association) handshake(agent *ice.Agent, conn *dtls.Conn, client bool) error {
	if err := agent.AwaitConnect(context.Background()); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), handshakeTime)
	defer cancel()
	if err := conn.HandshakeContext(ctx); err != nil {
		return err
	}
	profile, hasProfile := conn.SelectedSRTPProtectionProfile()
	state, hasState := conn.ConnectionState()
	if !hasProfile || !hasState {
		return errors.New("the handshake agreed no SRTP profile")
	}
	c := srtp.Config{Profile: srtp.ProtectionProfile(profile)}
	if err := c.ExtractSessionKeysFromDTLS(&state, client); err != nil {
		return err
	}
	in, errIn := srtp.CreateContext(c.Keys.RemoteMasterKey, c.Keys.RemoteMasterSalt, c.Profile,
		srtp.SRTPReplayProtection(replayWindow), srtp.SRTCPReplayProtection(replayWindow))
	out, errOut := srtp.CreateContext(c.Keys.LocalMasterKey, c.Keys.LocalMasterSalt, c.Profile)
	if err := errors.Join(errIn, errOut); err != nil {
		return err
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.state, a.in, a.out = "connected", in, out
	return nil
}

// isRTCP tells RTCP from RTP on one port (RFC 5761 §4).
func isRTCP(packet []byte) bool { return packet[1] >= 192 && packet[1] <= 223 }

func (a *association) decrypt(packet []byte) (plain []byte, authentic bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.in == nil || len(packet) < 12 {
		return nil, false
	}
	var err error
	ssrc := binary.BigEndian.Uint32(packet[8:])
	if isRTCP(packet) {
		ssrc = binary.BigEndian.Uint32(packet[4:])
	}
	switch {
	case len(a.sources) >= maxSources && !a.sources[ssrc]:
		return nil, false
	case isRTCP(packet):
		plain, err = a.in.DecryptRTCP(nil, packet, nil)
	default:
		plain, err = a.in.DecryptRTP(nil, packet, nil)
	}
	if err == nil {
		a.sources[ssrc] = true
	}
	return plain, err == nil
}

func (a *association) send(packet []byte) (err error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	switch {
	case a.out == nil:
		return errNoKeys
	case isRTCP(packet):
		packet, err = a.out.EncryptRTCP(nil, packet, nil)
	default:
		packet, err = a.out.EncryptRTP(nil, packet, nil)
	}
	if err == nil {
		_, err = a.pipe.Write(packet)
	}
	return err
}

func (a *association) receiveDTLS(packet []byte) {
	_, _ = a.pipe.inbox.Write(packet, nil) // when it is full, the packet is lost
}

func (a *association) status() (state string, failure error) {
	if a == nil {
		return "new", nil
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.state, a.failure
}

func (a *association) close() {
	if a != nil {
		logError("closing DTLS", a.pipe.Close())
	}
}

// icePeer stands for whichever address ICE has chosen.
var icePeer = &net.UDPAddr{}

// A dtlsPipe is DTLS's share of an ICE connection, as a net.PacketConn.
type dtlsPipe struct {
	*ice.Conn
	inbox *packetio.Buffer
}

func (p dtlsPipe) ReadFrom(b []byte) (int, net.Addr, error) {
	n, _, err := p.inbox.Read(b, nil)
	return n, icePeer, err
}

// WriteTo loses a packet that has no path, as during an ICE restart. DTLS repeats it.
func (p dtlsPipe) WriteTo(b []byte, _ net.Addr) (int, error) {
	_, _ = p.Write(b)
	return len(b), nil
}

func (p dtlsPipe) SetDeadline(t time.Time) error     { return p.inbox.SetReadDeadline(t) }
func (p dtlsPipe) SetReadDeadline(t time.Time) error { return p.inbox.SetReadDeadline(t) }
func (p dtlsPipe) SetWriteDeadline(time.Time) error  { return nil }
func (p dtlsPipe) Close() error                      { return p.inbox.Close() }
