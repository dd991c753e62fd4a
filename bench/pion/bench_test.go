package pion

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"os"
	"testing"

	"github.com/pion/ice/v4"
	"github.com/pion/interceptor"
	"github.com/pion/transport/v5/vnet"
	"github.com/pion/webrtc/v4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// An answerer has all that pion lets a server make once.
type answerer struct {
	api    *webrtc.API
	config webrtc.Configuration
	offer  webrtc.SessionDescription
}

// newAnswerer gives pion its default codecs, no interceptors, a ready certificate,
// and a virtual network, so that no key generation or system call is timed.
func newAnswerer(tb testing.TB) answerer {
	tb.Helper()
	body, err := os.ReadFile("../../negotiate/testdata/bench/webrtc.sdp")
	require.NoError(tb, err)
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(tb, err)
	certificate, err := webrtc.GenerateCertificate(key)
	require.NoError(tb, err)
	network, err := vnet.NewNet(&vnet.NetConfig{})
	require.NoError(tb, err)

	var settings webrtc.SettingEngine
	settings.SetNet(network)
	settings.SetICEMulticastDNSMode(ice.MulticastDNSModeDisabled)
	settings.DisableActiveTCP(true)
	return answerer{
		api:    webrtc.NewAPI(webrtc.WithSettingEngine(settings), webrtc.WithInterceptorRegistry(&interceptor.Registry{})),
		config: webrtc.Configuration{Certificates: []webrtc.Certificate{*certificate}},
		offer:  webrtc.SessionDescription{Type: webrtc.SDPTypeOffer, SDP: string(body)},
	}
}

// answer leaves out SetLocalDescription, which would gather candidates.
func (a answerer) answer(tb testing.TB) (*webrtc.PeerConnection, string) {
	connection, err := a.api.NewPeerConnection(a.config)
	require.NoError(tb, err)
	require.NoError(tb, connection.SetRemoteDescription(a.offer))
	answer, err := connection.CreateAnswer(nil)
	require.NoError(tb, err)
	return connection, answer.SDP
}

func TestTheTimedJobNegotiates(t *testing.T) {
	connection, answer := newAnswerer(t).answer(t)
	defer connection.Close()
	for _, section := range []string{"m=audio 9 UDP/TLS/RTP/SAVPF 111 ", "m=video 9 UDP/TLS/RTP/SAVPF 96 ", "m=application 9 "} {
		assert.Contains(t, answer, section)
	}
}

func BenchmarkPionWebRTC(b *testing.B) {
	a := newAnswerer(b)
	b.Run("webrtc", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			connection, _ := a.answer(b)
			b.StopTimer()
			require.NoError(b, connection.Close())
			b.StartTimer()
		}
	})
}
