package main

import (
	"bytes"
	"errors"
	"net"
	"net/netip"
	"slices"

	"github.com/pion/rtp"
	"github.com/pion/srtp/v3"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// listenPair binds an even port for RTP and the next for RTCP (RFC 3550 §11).
func listenPair(ip netip.Addr) (data, control *net.UDPConn, err error) {
	listen := func(port int) (*net.UDPConn, error) {
		return net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(ip, uint16(port))))
	}
	for range 100 {
		if data, err = listen(0); err != nil {
			return nil, nil, err
		}
		if port := data.LocalAddr().(*net.UDPAddr).Port; port%2 == 0 {
			if control, err = listen(port + 1); err == nil {
				return data, control, nil
			}
		}
		_ = data.Close()
	}
	return nil, nil, errors.New("no free pair of ports for RTP")
}

// isRTP tells RTP from STUN (RFC 7983 §7) and from RTCP (RFC 5761 §4).
func isRTP(b []byte) bool {
	return len(b) >= 2 && b[0]>>6 == 2 && (b[1] < 192 || b[1] > 223)
}

// A cipher is one direction of SRTP. The zero value is plain RTP.
type cipher struct {
	context *srtp.Context
	suite   policy.Suite
	keys    []negotiate.Key
}

// rekey keeps the context if this direction's keys are the same, since it holds the rollover counter.
func (c *cipher) rekey(suite policy.Suite, keys ...negotiate.Key) error {
	if suite == c.suite && slices.EqualFunc(keys, c.keys, sameKey) {
		return nil
	}
	context, err := srtp.CreateContext(keys[0].Master, keys[0].Salt, srtp.ProtectionProfile(suite),
		srtp.MasterKeyIndicator(keys[0].MKI), srtp.SRTPReplayProtection(64))
	if err != nil {
		return err
	}
	for _, key := range keys[1:] {
		if err := context.AddCipherForMKI(key.MKI, key.Master, key.Salt); err != nil {
			return err
		}
	}
	*c = cipher{context, suite, keys}
	return nil
}

func sameKey(a, b negotiate.Key) bool {
	return bytes.Equal(a.Master, b.Master) && bytes.Equal(a.Salt, b.Salt) && bytes.Equal(a.MKI, b.MKI)
}

func (c *cipher) seal(p *rtp.Packet) ([]byte, error) {
	b, err := p.Marshal()
	if err != nil || c.context == nil {
		return b, err
	}
	return c.context.EncryptRTP(nil, b, nil)
}

func (c *cipher) open(b []byte) (p *rtp.Packet, err error) {
	if c.context != nil {
		if b, err = c.context.DecryptRTP(nil, b, nil); err != nil {
			return nil, err
		}
	}
	p = new(rtp.Packet)
	return p, p.Unmarshal(b)
}
