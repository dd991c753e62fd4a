package pion

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/pion/webrtc/v4"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/agent"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

// An engine is a session with no transport behind it.
type engine struct {
	*negotiate.Session
	t *testing.T
}

func newEngine(t *testing.T, lite bool) engine {
	t.Helper()
	pol, err := policy.Preset("webrtc")
	require.NoError(t, err)
	return engine{negotiate.NewSession(pol,
		negotiate.At(netip.MustParseAddrPort("127.0.0.1:5004")),
		negotiate.LocalICE(negotiate.ICEAgent{Lite: lite, Complete: true, Candidates: []string{"1 1 udp 2130706431 127.0.0.1 5004 typ host"}}),
		negotiate.LocalFingerprints(negotiate.FingerprintOf([]byte("never shown"))),
	), t}
}

func (e engine) answerTo(p *peer) []negotiate.Stream {
	e.t.Helper()
	offer, err := negotiate.Parse(p.offer(nil))
	require.NoError(e.t, err)
	answer, err := e.Answer(offer)
	require.NoError(e.t, err)
	p.accept(answer.Bytes())
	return e.Streams()
}

func (e engine) offerTo(p *peer, edits ...negotiate.Edit) []negotiate.Stream {
	e.t.Helper()
	offer, err := e.Offer(edits...)
	require.NoError(e.t, err)
	answer, err := negotiate.Parse(p.answer(offer.Bytes()))
	require.NoError(e.t, err)
	require.NoError(e.t, e.Accept(answer))
	return e.Streams()
}

func TestBothSidesAgree(t *testing.T) {
	for _, c := range []struct {
		name                         string
		weOffer, weAreLite, pionLite bool
		weControl                    bool // RFC 8445 §6.1.1
	}{
		{name: "pion offers"},
		{name: "pion offers to ice-lite", weAreLite: true},
		{name: "pion offers as ice-lite", pionLite: true, weControl: true},
		{name: "we offer", weOffer: true, weControl: true},
		{name: "we offer to ice-lite", weOffer: true, pionLite: true, weControl: true},
		{name: "we offer as ice-lite", weOffer: true, weAreLite: true},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := newPeer(t, func(s *webrtc.SettingEngine) { s.SetLite(c.pionLite) })
			audio, video := p.addTrack(opus, "voice"), p.addTrack(vp8, "camera")
			e := newEngine(t, c.weAreLite)
			var streams []negotiate.Stream
			if c.weOffer {
				streams = e.offerTo(p, negotiate.Add(mediatype.Audio), negotiate.Add(mediatype.Video), negotiate.Add(mediatype.Application))
			} else {
				_, err := p.CreateDataChannel("chat", nil)
				require.NoError(t, err)
				streams = e.answerTo(p)
			}
			require.Len(t, streams, 3)
			for _, s := range streams {
				require.Nil(t, s.Rejected)
				require.True(t, s.Bundled)
				require.Zero(t, s.TransportIndex)
			}
			requireSameTrack(t, audio, streams[0])
			requireSameTrack(t, video, streams[1])
			requireSameTransport(t, p, streams[0])
			require.Equal(t, c.pionLite, streams[0].ICE.Peer.Lite)
			require.Equal(t, c.weControl, streams[0].ICE.Controlling)
			require.NotNil(t, streams[2].Data)
			require.EqualValues(t, 5000, streams[2].Data.PeerPort)
		})
	}
}

// requireSameTrack compares what pion will send with what we expect to receive.
func requireSameTrack(t *testing.T, track *track, s negotiate.Stream) {
	t.Helper()
	sent := track.sender.GetParameters()
	require.Equal(t, policy.SendRecv, s.Direction)
	require.Equal(t, []negotiate.MSID{{Stream: track.StreamID(), Track: track.ID()}}, s.PeerSource.MSIDs)
	require.Contains(t, s.PeerSource.SSRCs, uint32(sent.Encodings[0].SSRC))

	theirs, ours := map[uint8]string{}, map[uint8]string{}
	for _, c := range sent.Codecs {
		_, theirs[uint8(c.PayloadType)], _ = strings.Cut(strings.ToLower(c.MimeType), "/")
	}
	for _, f := range s.Formats {
		ours[f.PayloadType] = strings.ToLower(f.Name)
	}
	require.Equal(t, theirs, ours, "payload types")

	theirIDs, ourIDs := map[int]string{}, map[int]string{}
	for _, x := range sent.HeaderExtensions {
		theirIDs[x.ID] = x.URI
	}
	for _, x := range s.Extensions {
		ourIDs[x.ID] = x.URI
	}
	require.Equal(t, theirIDs, ourIDs, "header extensions")
}

// requireSameTransport compares pion's ICE agent and certificate with what we read of them.
func requireSameTransport(t *testing.T, p *peer, s negotiate.Stream) {
	t.Helper()
	transport := p.dtls().ICETransport()
	agent.Until(t, "pion to start ICE", func() bool { return transport.State() == webrtc.ICETransportStateChecking })
	own, ours := p.ufrags()
	require.Equal(t, own, s.ICE.Peer.Ufrag)
	require.Equal(t, ours, s.ICE.Local.Ufrag)
	require.NotEmpty(t, s.ICE.Peer.Candidates)
	require.NotEqual(t, transport.Role() == webrtc.ICERoleControlling, s.ICE.Controlling, "one agent controls")

	dtls, err := p.dtls().GetLocalParameters()
	require.NoError(t, err)
	fingerprint, err := negotiate.ParseFingerprint(dtls.Fingerprints[0].Algorithm + " " + dtls.Fingerprints[0].Value)
	require.NoError(t, err)
	require.Equal(t, []negotiate.Fingerprint{fingerprint}, s.DTLS.Peer)
}

func TestSimulcastKeepsItsLayers(t *testing.T) {
	p := newPeer(t)
	rids := []string{"q", "h", "f"}
	var sender *webrtc.RTPSender
	for _, rid := range rids {
		layer, err := webrtc.NewTrackLocalStaticSample(vp8, "camera", "pion", webrtc.WithRTPStreamID(rid))
		require.NoError(t, err)
		if sender == nil {
			sender, err = p.AddTrack(layer)
		} else {
			err = sender.AddEncoding(layer)
		}
		require.NoError(t, err)
	}
	streams := newEngine(t, false).answerTo(p)

	var received []string
	for _, layer := range streams[0].Layers {
		received = append(received, layer.RID)
	}
	require.Equal(t, rids, received)
	require.Contains(t, p.RemoteDescription().SDP, "a=simulcast:recv q;h;f\r\n")

	// Without these two, the layers cannot be told apart (RFC 8852 §3, RFC 9143 §9.2).
	var extensions []string
	for _, x := range sender.GetParameters().HeaderExtensions {
		extensions = append(extensions, x.URI)
	}
	require.Subset(t, extensions, []string{"urn:ietf:params:rtp-hdrext:sdes:mid", "urn:ietf:params:rtp-hdrext:sdes:rtp-stream-id"})
}

func TestReoffersFromBothSides(t *testing.T) {
	p, e := newPeer(t), newEngine(t, false)
	p.addTrack(opus, "voice")
	first := e.answerTo(p)[0]
	requireSameTransport(t, p, first)

	camera := p.addTrack(vp8, "camera")
	streams := e.offerTo(p, negotiate.Add(mediatype.Video))
	requireSameTrack(t, camera, streams[1])
	require.False(t, streams[0].Changed.Has(negotiate.ICERestarted))
	require.Equal(t, first.DTLS.Client, streams[0].DTLS.Client, "the DTLS role")

	streams = e.offerTo(p, negotiate.Renew(0))
	require.True(t, streams[0].Changed.Has(negotiate.ICERestarted))
	require.NotEqual(t, first.ICE.Local.Ufrag, streams[0].ICE.Local.Ufrag)
	require.NotEqual(t, first.ICE.Peer.Ufrag, streams[0].ICE.Peer.Ufrag)

	streams = e.offerTo(p, negotiate.Remove(1))
	require.NotNil(t, streams[1].Rejected)

	streams = e.answerTo(p)
	require.Nil(t, streams[0].Rejected)
	require.Equal(t, first.DTLS.Client, streams[0].DTLS.Client, "the DTLS role")
}

func TestPionTakesARejectedSection(t *testing.T) {
	p, e := newPeer(t), newEngine(t, false)
	pol, err := policy.Preset("webrtc")
	require.NoError(t, err)
	pol, err = pol.With(policy.Codecs("opus"))
	require.NoError(t, err)
	e.SetPolicy(pol)
	voice := p.addTrack(opus, "voice")
	p.addTrack(vp8, "camera")

	streams := e.answerTo(p)
	requireSameTrack(t, voice, streams[0])
	require.NotNil(t, streams[1].Rejected)
}
