package pion

import (
	"bytes"
	"io"
	"net/http"
	"testing"

	"github.com/pion/webrtc/v4"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/agent"
	"github.com/sdpneg/sdpneg/interop/internal/echo"
)

func TestPionOffers(t *testing.T) {
	c := newCall(t)
	c.add(opus, "voice")
	c.add(vp8, "camera")
	c.accept(c.request(http.MethodPost, "/sessions", c.offer(nil), http.StatusCreated))
	c.requireEcho("the first exchange")

	c.add(vp8, "screen")
	c.reoffer(nil)
	c.requireEcho("pion added a track")

	c.restartICE()
	c.requireEcho("the ICE restart")

	c.add(opus, "music")
	c.answerExample(c.request(http.MethodPost, c.session+"/offer?add=audio", nil, http.StatusOK))
	c.requireEcho("the example added a track")
	c.request(http.MethodDelete, c.session, nil, http.StatusNoContent)
}

func TestExampleOffers(t *testing.T) {
	c := newCall(t)
	c.add(opus, "voice")
	c.add(vp8, "camera")
	c.answerExample(c.request(http.MethodPost, "/sessions", nil, http.StatusCreated))
	c.requireEcho("the first exchange")

	c.add(vp8, "screen")
	c.answerExample(c.request(http.MethodPost, c.session+"/offer?add=video", nil, http.StatusOK))
	c.requireEcho("the example added a track")

	c.restartICE()
	c.requireEcho("the ICE restart")

	c.add(opus, "music")
	c.reoffer(nil)
	c.requireEcho("pion added a track")
	c.request(http.MethodDelete, c.session, nil, http.StatusNoContent)
}

// A call is a peer's session with a running example.
type call struct {
	*peer
	server  string
	session string // its path
	loops   []*loop
	echoes  *echoes
}

func newCall(t *testing.T) *call {
	t.Helper()
	c := &call{server: echo.Start(t), peer: newPeer(t), echoes: newEchoes()}
	c.OnTrack(c.echoes.collect)
	return c
}

func (c *call) add(codec webrtc.RTPCodecCapability, id string) {
	c.t.Helper()
	c.loops = append(c.loops, &loop{track: c.addTrack(codec, id)})
}

func (c *call) request(method, path string, sdp []byte, status int) []byte {
	c.t.Helper()
	request, err := http.NewRequestWithContext(c.t.Context(), method, c.server+path, bytes.NewReader(sdp))
	require.NoError(c.t, err)
	request.Header.Set("Content-Type", "application/sdp")
	response, err := (&http.Client{Timeout: agent.Timeout}).Do(request)
	require.NoError(c.t, err)
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	require.NoError(c.t, err)
	require.Equal(c.t, status, response.StatusCode, "%s %s: %s", method, path, body)
	if status == http.StatusCreated {
		c.session = response.Header.Get("Location")
	}
	return body
}

func (c *call) reoffer(options *webrtc.OfferOptions) {
	c.t.Helper()
	c.accept(c.request(http.MethodPut, c.session, c.offer(options), http.StatusOK))
}

func (c *call) answerExample(offer []byte) {
	c.t.Helper()
	c.request(http.MethodPut, c.session+"/answer", c.answer(offer), http.StatusNoContent)
}

// restartICE has pion restart, which gives both sides new credentials (RFC 8839 §4.4.1.1.1, §4.4.2.1).
func (c *call) restartICE() {
	c.t.Helper()
	ownBefore, oursBefore := c.ufrags()
	c.reoffer(&webrtc.OfferOptions{ICERestart: true})
	own, ours := c.ufrags()
	require.NotEqual(c.t, ownBefore, own)
	require.NotEqual(c.t, oursBefore, ours)
}
