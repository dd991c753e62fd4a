package main

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pion/dtls/v3/pkg/crypto/selfsign"
	"github.com/pion/rtcp"
	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

const patience, tick = 10 * time.Second, 10 * time.Millisecond

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A peer stands in for a browser, on loopback.
type peer struct {
	*testing.T
	url, location string
	sdp           *negotiate.Session
	transport     *transport
	packets       chan []byte
	senders       map[string]*payload.Packetizer // by mid
}

func newPeer(t *testing.T, adjust ...func(*config)) *peer {
	cfg := must(parseFlags(nil))
	for _, f := range adjust {
		f(&cfg)
	}
	s := must(newServer(cfg))
	web := httptest.NewServer(s.handler())
	p := &peer{T: t, url: web.URL, packets: make(chan []byte, 1024), senders: map[string]*payload.Packetizer{}}
	certificate := must(selfsign.GenerateSelfSigned())
	p.transport = must(newTransport(netip.MustParseAddr("127.0.0.1"), certificate, func(packet []byte) { p.packets <- packet }))
	p.sdp = negotiate.NewSession(must(must(policy.Preset("webrtc")).With(policy.Codecs("PCMU", "VP8", "G729"))),
		negotiate.LocalICE(p.transport.local), negotiate.LocalFingerprints(negotiate.FingerprintOf(certificate.Certificate[0])))
	t.Cleanup(func() { web.Close(); s.close(); p.transport.close() })
	return p
}

func (p *peer) request(status int, method, path string, body []byte, edits ...func(*http.Request)) []byte {
	p.Helper()
	request := must(http.NewRequestWithContext(p.Context(), method, p.url+path, bytes.NewReader(body)))
	for _, edit := range edits {
		edit(request)
	}
	response, err := http.DefaultClient.Do(request)
	require.NoError(p, err)
	defer response.Body.Close()
	reply := must(io.ReadAll(response.Body))
	require.Equal(p, status, response.StatusCode, "%s", reply)
	if status == http.StatusCreated {
		p.location = response.Header.Get("Location")
	}
	return reply
}

func (p *peer) offer(status int, method, path string, edits ...negotiate.Edit) {
	answer := p.request(status, method, path, must(p.sdp.Offer(edits...)).Bytes())
	require.NoError(p, p.sdp.Accept(must(negotiate.Parse(answer))))
	require.NoError(p, p.transport.follow(carrier(p.sdp.Streams())))
}

func (p *peer) answer(offer []byte) {
	answer := must(p.sdp.Answer(must(negotiate.Parse(offer))))
	p.request(204, "PUT", p.location+"/answer", answer.Bytes())
	require.NoError(p, p.transport.follow(carrier(p.sdp.Streams())))
}

func (p *peer) report() (r report) {
	require.NoError(p, json.Unmarshal(p.request(200, "GET", p.location, nil), &r))
	return r
}

// await calls prompt until a packet comes that is wanted.
func (p *peer) await(prompt func(), wanted func(packet []byte) bool) {
	p.Helper()
	ticker, deadline := time.NewTicker(tick), time.After(patience)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			prompt()
		case packet := <-p.packets:
			if wanted(packet) {
				return
			}
		case <-deadline:
			p.Fatalf("the packet did not come: %+v", p.report())
		}
	}
}

func (p *peer) send(stream negotiate.Stream, data []byte) {
	if p.senders[stream.Mid] == nil {
		p.senders[stream.Mid] = must(stream.NewPacketizer())
	}
	for _, packet := range must(p.senders[stream.Mid].Packetize(payload.Frame{Data: data, Duration: 20 * time.Millisecond})) {
		_ = p.transport.send(must(packet.Marshal())) // it fails until we are connected
	}
}

// requireEcho sends a frame until it comes back whole, with the mid on its packets.
func (p *peer) requireEcho(index int, data []byte) {
	p.Helper()
	stream := p.sdp.Streams()[index]
	rx := must(stream.NewDepacketizer())
	mid, _ := midExtension(stream)
	p.await(func() { p.send(stream, data) }, func(raw []byte) bool {
		var packet rtp.Packet
		if isRTCP(raw) || packet.Unmarshal(raw) != nil || packet.SSRC != stream.PeerSource.SSRCs[0] {
			return false
		}
		require.Equal(p, stream.Mid, string(packet.GetExtension(uint8(mid.ID))))
		return slices.ContainsFunc(must(rx.Depacketize(&packet)), func(f payload.Frame) bool { return bytes.Equal(f.Data, data) })
	})
}

func sound(sample byte) []byte   { return bytes.Repeat([]byte{sample}, 160) }
func picture(filler byte) []byte { return bytes.Repeat([]byte{filler}, 3000) }

func TestEchoGoesOnThroughAnICERestart(t *testing.T) {
	p := newPeer(t)
	p.offer(201, "POST", "/sessions")
	p.requireEcho(0, sound(1))
	p.requireEcho(1, picture(1))

	r := p.report()
	require.Equal(t, "connected", r.State)
	require.Positive(t, r.Streams[1].FramesEchoed)
	require.Positive(t, r.Streams[1].KeyFrameRequests)
	require.Equal(t, negotiate.NotInPolicy, r.Streams[0].Dropped[0].Reason)

	p.offer(200, "PUT", p.location, negotiate.Renew(0))
	require.True(t, p.sdp.Streams()[0].Changed.Has(negotiate.ICERestarted))
	clear(p.senders)
	p.requireEcho(0, sound(2))

	p.request(204, "DELETE", p.location, nil)
	p.request(404, "GET", p.location, nil)
}

func TestOurOffersAddAndRemoveStreams(t *testing.T) {
	p := newPeer(t)
	p.answer(p.request(201, "POST", "/sessions", nil))
	p.requireEcho(1, picture(1))
	p.answer(p.request(200, "POST", p.location+"/offer?add=video", nil))
	p.requireEcho(2, picture(2))
	p.answer(p.request(200, "POST", p.location+"/offer?remove=0", nil))
	p.requireEcho(1, picture(3))
	require.NotNil(t, p.report().Streams[0].Rejected)
}

func TestRequestsForAKeyFrameComeBackAsPLI(t *testing.T) {
	p := newPeer(t)
	p.offer(201, "POST", "/sessions")
	video := p.sdp.Streams()[1]
	awaitPLI := func() {
		p.await(func() { p.send(video, picture(1)) }, func(raw []byte) bool {
			return isRTCP(raw) && slices.ContainsFunc(must(rtcp.Unmarshal(raw)), func(packet rtcp.Packet) bool {
				pli, ok := packet.(*rtcp.PictureLossIndication)
				return ok && pli.MediaSSRC == video.Send.SSRC
			})
		})
	}
	awaitPLI() // at the start
	echoed := video.PeerSource.SSRCs[0]
	for _, request := range []rtcp.Packet{
		&rtcp.PictureLossIndication{MediaSSRC: echoed},
		&rtcp.FullIntraRequest{FIR: []rtcp.FIREntry{{SSRC: echoed}}},
	} {
		require.NoError(t, p.transport.send(must(request.Marshal())))
		awaitPLI()
	}
	must(p.senders[video.Mid].Packetize(payload.Frame{Data: picture(1)})) // lost on the way
	awaitPLI()
}

func TestAnotherCertificateFailsTheHandshake(t *testing.T) {
	for role, connect := range map[string]func(*peer){
		"as client": func(p *peer) { p.offer(201, "POST", "/sessions") },
		"as server": func(p *peer) { p.answer(p.request(201, "POST", "/sessions", nil)) },
	} {
		t.Run(role, func(t *testing.T) {
			p := newPeer(t)
			p.transport.certificate = must(selfsign.GenerateSelfSigned())
			connect(p)
			require.Eventually(t, func() bool { return p.report().State == "failed" }, patience, tick)
			require.Contains(t, p.report().Error, "does not match the fingerprint")
		})
	}
}

func TestRouteByMidThenSSRCThenPayloadType(t *testing.T) {
	p := newPeer(t)
	p.offer(201, "POST", "/sessions", negotiate.Add("audio"), negotiate.Add("video"), negotiate.Add("video"))
	streams := p.sdp.Streams()
	var r router
	r.follow(streams)
	packet := func(ssrc uint32, of int) *rtp.Packet {
		return &rtp.Packet{Header: rtp.Header{SSRC: ssrc, PayloadType: streams[of].Formats[0].PayloadType}}
	}
	require.Same(t, r.echoes[0], r.route(packet(7, 0)))
	require.Nil(t, r.route(packet(7, 1)), "two streams have this payload type")
	named := packet(streams[1].PeerSource.SSRCs[0], 1)
	require.Same(t, r.echoes[1], r.route(named))
	require.NoError(t, named.SetExtension(r.midID, []byte(streams[2].Mid)))
	require.Same(t, r.echoes[2], r.route(named))
}

func TestRefusals(t *testing.T) {
	p := newPeer(t, func(c *config) { c.maxSessions = 1 })
	offer := must(p.sdp.Offer()).Bytes()
	require.Contains(t, string(p.request(200, "GET", "/", nil)), "<title>")
	require.Contains(t, string(p.request(400, "POST", "/sessions", []byte("hello"))), "malformed SDP")
	insecure := strings.ReplaceAll(string(offer), "a=fingerprint", "a=x")
	require.Contains(t, string(p.request(400, "POST", "/sessions", []byte(insecure))), "fingerprint")
	p.request(413, "POST", "/sessions", make([]byte, maxBody+1))
	p.request(403, "POST", "/sessions", nil, func(r *http.Request) { r.Header.Set("Origin", "https://example.com") })
	p.request(403, "GET", "/", nil, func(r *http.Request) { r.Host = "example.com" })

	ours := p.request(201, "POST", "/sessions", nil) // no refused request kept the one place
	p.request(429, "POST", "/sessions", nil)
	p.request(409, "PUT", p.location, offer)
	require.NoError(t, p.sdp.Rollback())
	p.answer(ours)
	for _, query := range []string{"add=text", "remove=x", "remove=9", "remove=-1"} {
		p.request(400, "POST", p.location+"/offer?"+query, nil)
	}
}

func TestOnlyOneTransportIsAccepted(t *testing.T) {
	p := newPeer(t)
	unbundled := strings.ReplaceAll(string(must(p.sdp.Offer()).Bytes()), "a=group:BUNDLE", "a=x:")
	p.request(201, "POST", "/sessions", []byte(unbundled))
	streams := p.report().Streams
	require.Nil(t, streams[0].Rejected)
	require.Equal(t, negotiate.RefusedByHost, streams[1].Rejected.Reason)
}

func TestAnIdleSessionEnds(t *testing.T) {
	cfg := must(parseFlags(nil))
	cfg.maxIdle = tick
	s := must(newServer(cfg))
	must(s.open("id"))
	require.Eventually(t, func() bool {
		s.mu.Lock()
		defer s.mu.Unlock()
		return len(s.sessions) == 0
	}, patience, tick)
}
