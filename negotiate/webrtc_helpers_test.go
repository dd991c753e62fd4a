package negotiate_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
	"github.com/sdpneg/sdpneg/policy"
)

const (
	hostPassword  = "HostPasswordHostPassword"
	peerPassword  = "PeerPasswordPeerPassword"
	hostCandidate = "1 1 udp 2130706431 192.0.2.20 6004 typ host"
	midURI        = "urn:ietf:params:rtp-hdrext:sdes:mid"
	levelURI      = "urn:ietf:params:rtp-hdrext:ssrc-audio-level"

	webAudio = "m=audio 9 UDP/TLS/RTP/SAVPF 111|a=rtpmap:111 opus/48000/2|a=rtcp-mux"
	webVideo = "m=video 9 UDP/TLS/RTP/SAVPF 96 97|a=rtpmap:96 VP8/90000|a=rtpmap:97 rtx/90000|a=fmtp:97 apt=96|a=rtcp-mux"
	webData  = "m=application 9 UDP/DTLS/SCTP webrtc-datachannel"
	oddAudio = "m=audio 9 UDP/TLS/RTP/SAVPF 111|a=rtpmap:111 unheard/8000|a=rtcp-mux"

	peerICE  = "a=ice-ufrag:peer|a=ice-pwd:" + peerPassword
	otherICE = "a=ice-ufrag:other|a=ice-pwd:OtherPasswordOtherPassword"
	newKeys  = negotiate.SendKeyChanged | negotiate.ReceiveKeyChanged
)

var (
	hostPrint = negotiate.FingerprintOf([]byte("host"))
	peerPrint = "a=fingerprint:" + negotiate.FingerprintOf([]byte("peer")).String()
	// The session-level lines of a peer that offers, and of one that answers.
	webOffers  = peerICE + "|" + peerPrint + "|a=setup:actpass"
	webAnswers = peerICE + "|" + peerPrint + "|a=setup:active"
)

func hostAgent(ufrag string) negotiate.ICEAgent {
	return negotiate.ICEAgent{Ufrag: ufrag, Password: negotiate.Secret(hostPassword + ufrag), Candidates: []string{hostCandidate}}
}

func webPolicy(t *testing.T, opts ...policy.Option) *policy.Policy {
	t.Helper()
	preset, err := policy.Preset("webrtc")
	require.NoError(t, err)
	pol, err := preset.With(opts...)
	require.NoError(t, err)
	return pol
}

func webSession(t *testing.T, opts ...policy.Option) *negotiate.Session {
	t.Helper()
	return negotiate.NewSession(webPolicy(t, opts...), negotiate.LocalICE(hostAgent("host")), negotiate.LocalFingerprints(hostPrint))
}

// webPeer returns a peer's description from lines, or runs of lines with | between them.
func webPeer(t *testing.T, version int, parts ...string) *negotiate.Description {
	t.Helper()
	return fromPeer(t, version, strings.Split(strings.Join(parts, "|"), "|")...)
}

// webCall returns a peer's bundled audio and video, with more lines for the video.
func webCall(t *testing.T, version int, transport string, more ...string) *negotiate.Description {
	t.Helper()
	return webPeer(t, version, append([]string{transport, "a=group:BUNDLE 0 1", webAudio, "a=mid:0", webVideo, "a=mid:1"}, more...)...)
}

// webPair returns two sessions after the first has offered audio and video.
func webPair(t *testing.T) (a, b *negotiate.Session) {
	t.Helper()
	a, b = webSession(t), webSession(t)
	b.Configure(negotiate.LocalICE(hostAgent("second")), negotiate.LocalFingerprints(negotiate.FingerprintOf([]byte("second"))))
	webRound(t, a, b)
	return a, b
}

func webRound(t *testing.T, from, to *negotiate.Session, edits ...negotiate.Edit) (offer, answer *negotiate.Description) {
	t.Helper()
	offer = mustOffer(t, from, edits...)
	answer = mustAnswer(t, to, offer)
	require.NoError(t, from.Accept(answer))
	require.Empty(t, from.Deviations())
	require.Empty(t, to.Deviations())
	return offer, answer
}

func capturedSDP(t *testing.T, name string) *negotiate.Description {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", "captured", name+".sdp"))
	require.NoError(t, err)
	return parsed(t, string(data))
}

func eachStream[T any](s *negotiate.Session, get func(negotiate.Stream) T) []T {
	var all []T
	for _, stream := range s.Streams() {
		all = append(all, get(stream))
	}
	return all
}

func assertChanged(t *testing.T, s *negotiate.Session, want ...negotiate.Change) {
	t.Helper()
	assert.Equal(t, fmt.Sprint(want), fmt.Sprint(eachStream(s, func(s negotiate.Stream) negotiate.Change { return s.Changed })))
}

func transportsOf(s *negotiate.Session) []int {
	return eachStream(s, func(s negotiate.Stream) int { return s.TransportIndex })
}

// assertLines checks the lines that have a prefix, against what follows it.
func assertLines(t *testing.T, d *negotiate.Description, prefix string, want ...string) {
	t.Helper()
	var got []string
	for _, line := range linesOf(d, prefix) {
		got = append(got, strings.TrimPrefix(line, prefix))
	}
	assert.Equal(t, want, got, prefix)
}
