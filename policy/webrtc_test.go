package policy_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/policy"
)

func assertVersion1WebRTC(t *testing.T, p *policy.Policy) {
	t.Helper()
	assert.Equal(t, []policy.Mode{policy.Optional, policy.Optional}, []policy.Mode{p.ICE(), p.DTLS()})
	assert.True(t, p.Bundle() && p.ReducedSizeRTCP() && p.Simulcast())
	assert.Equal(t, []policy.Extension{
		{URI: "urn:ietf:params:rtp-hdrext:sdes:mid"},
		{URI: "urn:ietf:params:rtp-hdrext:ssrc-audio-level", Kind: "audio", Direction: policy.RecvOnly},
	}, slices.Collect(p.Extensions()))
	assert.Equal(t, 65536, p.DataChannels())
}

func TestKeysTurnWebRTCOff(t *testing.T) {
	p, err := policy.Parse([]byte("{preset: webrtc, ice: off, dtls: off, bundle: false, rtcp_rsize: false, simulcast: false, extensions: [], data_channels: false}"))
	require.NoError(t, err)
	assert.Equal(t, []policy.Mode{policy.Off, policy.Off}, []policy.Mode{p.ICE(), p.DTLS()})
	assert.False(t, p.Bundle() || p.ReducedSizeRTCP() || p.Simulcast())
	assert.Empty(t, slices.Collect(p.Extensions()))
	assert.Zero(t, p.DataChannels())
}

func TestWebRTCIsCheckedInCode(t *testing.T) {
	webrtc, err := policy.Preset("webrtc")
	require.NoError(t, err)
	for want, opt := range map[string]policy.Option{
		"ice: 3 is not":           policy.ICE(3),
		"dtls: 3 is not":          policy.DTLS(3),
		"both required":           policy.SRTP(policy.Required),
		"data channels need DTLS": policy.DTLS(policy.Off),
		"data_channels: -1":       policy.DataChannels(-1),
		"bundle needs rtcp_mux":   policy.RTCPMux(policy.Off),
		"4 is not a Direction":    policy.Extensions(policy.Extension{URI: "urn:a", Direction: 4}),
	} {
		_, err := webrtc.With(opt)
		assert.ErrorContains(t, err, want)
	}
	for _, uri := range []string{"", "urn:a b", "urn:a\r\na=inactive", "urn:\x7f", "urn:ä", strings.Repeat("a", 513)} {
		_, err := webrtc.With(policy.Extensions(policy.Extension{URI: uri}))
		assert.ErrorContains(t, err, "extensions[0]", "%q", uri)
	}
}

func TestFourteenExtensionURIsFit(t *testing.T) {
	var list []policy.Extension
	for i := range 14 {
		uri := fmt.Sprint("urn:x:", i)
		list = append(list, policy.Extension{URI: uri, Kind: "audio"}, policy.Extension{URI: uri, Kind: "video"})
	}
	_, err := policy.New(policy.Extensions(list...))
	require.NoError(t, err)
	_, err = policy.New(policy.Extensions(append(list, policy.Extension{URI: "urn:y"})...))
	assert.ErrorContains(t, err, "extensions[28]: too many")
}
