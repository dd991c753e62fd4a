package policy

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/rule"
	"github.com/sdpneg/sdpneg/internal/suggest"
	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
)

var presets = map[string]func() settings{
	"sip":    sip,
	"webrtc": webrtc,
}

// Preset returns a ready-made policy, changed by the options. "sip" has every built-in audio codec
// that has a packetizer, best first. "webrtc" requires ICE and DTLS, and has BUNDLE, rtcp-mux,
// feedback, simulcast, data channels and the codecs of browsers. The error is an [*Error].
func Preset(name string, opts ...Option) (*Policy, error) {
	s, err := presetSettings(name)
	if err != nil {
		return nil, &Error{Key: "preset", Err: err}
	}
	return build(s, nil, opts)
}

// Presets returns the names that [Preset] takes, sorted.
func Presets() []string { return slices.Sorted(maps.Keys(presets)) }

func presetSettings(name string) (settings, error) {
	if preset, ok := presets[strings.ToLower(name)]; ok {
		return preset(), nil
	}
	return settings{}, unknown("preset", name, Presets())
}

// unknown refuses a name that is not one of a short list.
func unknown(what, name string, names []string) error {
	return fmt.Errorf("unknown %s %q%s: want one of %s", what, rule.Excerpt(name), suggest.Hint(name, names), strings.Join(names, ", "))
}

func sip() settings {
	return settings{
		codecs: payload.Builtin(), mtu: DefaultMTU, limits: DefaultLimits(), presetSpecs: true,
		transport: transport{suites: allSuites()},
		specs: []string{
			// Wideband and above. Interleaving costs delay and stereo bandwidth, so a call starts without them.
			"opus",
			"G719/48000", "G719/48000;interleaving=8", "G719/48000/2", "G719/48000/2;interleaving=8",
			"G7221/32000;bitrate=48000", "G7221/32000;bitrate=32000", "G7221/32000;bitrate=24000",
			"G7221/16000;bitrate=32000", "G7221/16000;bitrate=24000",
			"G722", "AMR-WB", "AMR-WB;octet-align=1",
			// Narrowband.
			"PCMU", "PCMA", "G729", "AMR", "AMR;octet-align=1", "iLBC;mode=20", "GSM-EFR", "GSM", "GSM-HR-08",
			"G726-40", "G726-32", "G726-24", "G726-16",
			"AAL2-G726-40", "AAL2-G726-32", "AAL2-G726-24", "AAL2-G726-16",
			"G728", "G729E", "G729D", "G723", "QCELP",
			// Rare in calls.
			"L16/48000/2", "L16/48000", "L16/44100/2", "L16/44100", "L16/16000", "L16/8000", "L8/8000",
			"MPA", "DVI4/22050", "DVI4/16000", "DVI4/11025", "DVI4/8000", "VDVI", "LPC",
			// Companions.
			"telephone-event", "CN", "red",
		},
	}
}

func webrtc() settings {
	s := sip()
	s.mtu = 1280 // what every IPv6 link carries, since ICE may choose any path
	s.rtcpMux, s.feedback = Optional, []string{"nack", "nack pli", "ccm fir"}
	s.webRTC = webRTC{
		ice: Required, dtls: Required, bundle: true, reducedSize: true, simulcast: true, maxMessageSize: 256 << 10,
		extensions: []Extension{
			{URI: "urn:ietf:params:rtp-hdrext:sdes:mid"},
			{URI: "urn:ietf:params:rtp-hdrext:ssrc-audio-level", Kind: mediatype.Audio},
			{URI: "urn:ietf:params:rtp-hdrext:sdes:rtp-stream-id", Kind: mediatype.Video},
			{URI: "urn:ietf:params:rtp-hdrext:sdes:repaired-rtp-stream-id", Kind: mediatype.Video},
		},
	}
	const h264 = "H264;level-asymmetry-allowed=1;"
	s.specs = []string{
		"opus;useinbandfec=1", "G722", "PCMU", "PCMA", "telephone-event", "CN", "audio/red",
		"VP8",
		h264 + "packetization-mode=1;profile-level-id=42e01f", h264 + "packetization-mode=0;profile-level-id=42e01f",
		h264 + "packetization-mode=1;profile-level-id=42001f", h264 + "packetization-mode=0;profile-level-id=42001f",
		h264 + "packetization-mode=1;profile-level-id=4d001f", h264 + "packetization-mode=1;profile-level-id=64001f",
		"VP9", "VP9;profile-id=2", "AV1", "H265", "rtx",
	}
	return s
}
