package pion

import (
	"fmt"
	"net"
	"testing"
	"time"

	"github.com/pion/ice/v4"
	"github.com/pion/webrtc/v4"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/interop/internal/agent"
	"github.com/sdpneg/sdpneg/interop/internal/echo"
	"github.com/sdpneg/sdpneg/interop/internal/netns"
)

func TestMain(m *testing.M) { netns.Main(m, netns.Prepare(echo.Build)) }

// The senders of a description.
const (
	fromPion = "pion"
	fromUs   = "sdpneg"
)

// A peer is a PeerConnection, with all the SDP that it has sent and been given.
type peer struct {
	*webrtc.PeerConnection
	t      *testing.T
	dialog []conformance.Source
}

// newPeer has pion's default codecs and interceptors, and host candidates on
// loopback alone. Its dialog is checked when the test ends.
func newPeer(t *testing.T, configure ...func(*webrtc.SettingEngine)) *peer {
	t.Helper()
	var settings webrtc.SettingEngine
	settings.SetICEMulticastDNSMode(ice.MulticastDNSModeDisabled)
	settings.SetNetworkTypes([]webrtc.NetworkType{webrtc.NetworkTypeUDP4})
	settings.SetIncludeLoopbackCandidate(true)
	settings.SetIPFilter(net.IP.IsLoopback)
	for _, f := range configure {
		f(&settings)
	}
	pc, err := webrtc.NewAPI(webrtc.WithSettingEngine(settings)).NewPeerConnection(webrtc.Configuration{})
	require.NoError(t, err)
	p := &peer{PeerConnection: pc, t: t}
	t.Cleanup(func() { require.NoError(t, pc.Close()) })
	t.Cleanup(p.checkDialog)
	return p
}

// offer returns pion's offer, with all its candidates.
func (p *peer) offer(options *webrtc.OfferOptions) []byte {
	p.t.Helper()
	offer, err := p.CreateOffer(options)
	require.NoError(p.t, err)
	return p.setLocal(offer)
}

// accept gives pion our answer.
func (p *peer) accept(answer []byte) {
	p.t.Helper()
	p.setRemote(webrtc.SDPTypeAnswer, answer)
}

// answer returns pion's answer to our offer, with all its candidates.
func (p *peer) answer(offer []byte) []byte {
	p.t.Helper()
	p.setRemote(webrtc.SDPTypeOffer, offer)
	answer, err := p.CreateAnswer(nil)
	require.NoError(p.t, err)
	return p.setLocal(answer)
}

func (p *peer) setLocal(d webrtc.SessionDescription) []byte {
	p.t.Helper()
	gathered := webrtc.GatheringCompletePromise(p.PeerConnection)
	require.NoError(p.t, p.SetLocalDescription(d))
	select {
	case <-gathered:
	case <-time.After(agent.Timeout):
		p.t.Fatal("pion did not finish gathering")
	}
	text := []byte(p.LocalDescription().SDP)
	p.record(fromPion, text)
	return text
}

func (p *peer) setRemote(kind webrtc.SDPType, text []byte) {
	p.t.Helper()
	p.record(fromUs, text)
	require.NoError(p.t, p.SetRemoteDescription(webrtc.SessionDescription{Type: kind, SDP: string(text)}))
}

func (p *peer) record(sender string, text []byte) {
	p.dialog = append(p.dialog, conformance.Source{SDP: text, Sender: sender, File: fmt.Sprintf("%d-%s.sdp", len(p.dialog)+1, sender)})
}

// checkDialog fails the test for each error that is not pion's.
func (p *peer) checkDialog() {
	defer func() {
		if p.t.Failed() {
			for _, s := range p.dialog {
				p.t.Logf("%s\n%s", s.File, s.SDP)
			}
		}
	}()
	checker, err := conformance.New()
	require.NoError(p.t, err)
	report, err := checker.Dialog(p.dialog...)
	require.NoError(p.t, err)
	require.Equal(p.t, len(p.dialog), report.Descriptions)
	for _, f := range report.Findings {
		if f.Severity == conformance.Error && f.Sender != fromPion {
			p.t.Errorf("on our side: %v", f)
		} else {
			p.t.Log(f)
		}
	}
}

// dtls returns the transport that all of pion's sections share.
func (p *peer) dtls() *webrtc.DTLSTransport { return p.SCTP().Transport() }

// ufrags returns the ICE ufrags that pion is using: its own and ours.
func (p *peer) ufrags() (own, ours string) {
	p.t.Helper()
	local, err := p.dtls().ICETransport().GetLocalParameters()
	require.NoError(p.t, err)
	remote, err := p.dtls().ICETransport().GetRemoteParameters()
	require.NoError(p.t, err)
	return local.UsernameFragment, remote.UsernameFragment
}

var (
	opus = webrtc.RTPCodecCapability{MimeType: webrtc.MimeTypeOpus}
	vp8  = webrtc.RTPCodecCapability{MimeType: webrtc.MimeTypeVP8}
)

// A track is one that pion sends.
type track struct {
	*webrtc.TrackLocalStaticSample
	sender *webrtc.RTPSender
}

func (p *peer) addTrack(codec webrtc.RTPCodecCapability, id string) *track {
	p.t.Helper()
	local, err := webrtc.NewTrackLocalStaticSample(codec, id, "pion")
	require.NoError(p.t, err)
	sender, err := p.AddTrack(local)
	require.NoError(p.t, err)
	return &track{TrackLocalStaticSample: local, sender: sender}
}
