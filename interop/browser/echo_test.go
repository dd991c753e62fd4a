//go:build linux

package browser

import (
	"bytes"
	"io"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/echo"
	"github.com/sdpneg/sdpneg/interop/internal/netns"
	"github.com/sdpneg/sdpneg/mediatype"
)

// How much of its own media a browser must decode from the echo.
const (
	enoughSamples = 48000 // a second of Opus
	enoughFrames  = 10
)

type statistics struct {
	Connection   string
	Audio, Video struct {
		Codec   string
		Decoded int // samples or frames
	}
}

// testEcho has a browser call examples/webrtc, once with each video codec.
func testEcho(t *testing.T, b *browser, codecs ...string) {
	for _, codec := range codecs {
		t.Run("echo/"+codec, func(t *testing.T) {
			server := echo.Start(t, "-ice-ip", netns.VethAddress)
			camera := track{Kind: mediatype.Video, Codec: "video/" + codec, Capture: true}
			c := b.open(t, configuration{}, track{Kind: mediatype.Audio, Capture: true}, camera)
			answer, session := request(t, http.MethodPost, server+"/sessions", c.offer(), http.StatusCreated)
			defer func() {
				if t.Failed() {
					status, _ := request(t, http.MethodGet, server+session, nil, http.StatusOK)
					t.Logf("the server's report: %s", status)
				}
			}()
			c.accept(answer)
			got := c.awaitMedia(statistics{})
			require.Equal(t, "audio/opus", got.Audio.Codec)
			require.Equal(t, camera.Codec, got.Video.Codec)

			// The media goes on after a re-offer from each side.
			answer, _ = request(t, http.MethodPut, server+session, c.offer(), http.StatusOK)
			c.accept(answer)
			offer, _ := request(t, http.MethodPost, server+session+"/offer", nil, http.StatusOK)
			request(t, http.MethodPut, server+session+"/answer", c.answer(offer), http.StatusNoContent)
			c.awaitMedia(c.statistics())
		})
	}
}

func (c *connection) statistics() statistics { return ask[statistics](c.t, c.b, "statistics", none{}) }

// awaitMedia waits until the browser is connected, and has decoded enough more than it had before.
func (c *connection) awaitMedia(before statistics) statistics {
	c.t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(100 * time.Millisecond) {
		now := c.statistics()
		if now.Connection == "connected" &&
			now.Audio.Decoded-before.Audio.Decoded >= enoughSamples && now.Video.Decoded-before.Video.Decoded >= enoughFrames {
			c.t.Logf("%+v", now)
			return now
		}
		require.True(c.t, time.Now().Before(deadline), "waited %v for the echo: from %+v to %+v", patience, before, now)
	}
}

// request sends SDP to the example, and returns the body and the Location of its response.
func request(t *testing.T, method, url string, sdp []byte, status int) (body []byte, location string) {
	t.Helper()
	r, err := http.NewRequestWithContext(t.Context(), method, url, bytes.NewReader(sdp))
	require.NoError(t, err)
	r.Header.Set("Content-Type", "application/sdp")
	response, err := (&http.Client{Timeout: patience}).Do(r)
	require.NoError(t, err)
	defer response.Body.Close()
	body, err = io.ReadAll(response.Body)
	require.NoError(t, err)
	require.Equal(t, status, response.StatusCode, "%s %s: %s", method, url, body)
	return body, response.Header.Get("Location")
}
