package policy

import (
	"errors"
	"slices"
	"strings"

	"github.com/sdpneg/sdpneg/internal/rule"
)

const (
	mostExtensions  = 14 // the IDs of a one-byte header (RFC 8285 §4.2)
	mostURIBytes    = 512
	mostMessageSize = 1<<31 - 1
)

func (p *Policy) checkWebRTC() *fault {
	switch {
	case int(p.ice) >= len(modeNames):
		return refuse("ice", "%d is not a Mode", uint8(p.ice))
	case int(p.dtls) >= len(modeNames):
		return refuse("dtls", "%d is not a Mode", uint8(p.dtls))
	case p.dtls == Required && p.srtp == Required:
		return blame(errors.New("srtp (keys in the SDP) and dtls are both required, and a stream is keyed in one way: make one of them optional"), "srtp", "dtls")
	case p.maxMessageSize < 0 || p.maxMessageSize > mostMessageSize:
		return refuse("data_channels", "%d is out of range: want 1 to %d octets, or 0 for no data channels", p.maxMessageSize, mostMessageSize)
	case p.maxMessageSize > 0 && p.dtls == Off:
		return blame(errors.New("data channels need DTLS: make dtls optional, or set data_channels to false"), "dtls", "data_channels")
	case p.bundle && p.rtcpMux == Off:
		return blame(errors.New("bundle needs rtcp_mux, which is off (RFC 9143 §9.3)"), "rtcp_mux", "bundle")
	}
	return nil
}

// checkExtensions counts URIs over all kinds, as a BUNDLE group has one space of IDs.
func (p *Policy) checkExtensions() *fault {
	uris := map[string]bool{}
	for i, e := range p.extensions {
		key := itemKey("extensions", i)
		if f := p.checkExtension(key, e); f != nil {
			return f
		}
		if slices.ContainsFunc(p.extensions[:i], e.overlaps) {
			return refuse(key, "%q is listed twice for one kind of media", rule.Excerpt(e.URI))
		}
		if uris[e.URI] = true; len(uris) > mostExtensions {
			return refuse(key, "too many extensions: one-byte headers have %d IDs (RFC 8285 §4.2)", mostExtensions)
		}
	}
	return nil
}

// checkExtension is strict, as the URI is written into SDP as it stands.
func (p *Policy) checkExtension(key string, e Extension) *fault {
	switch {
	case len(e.URI) > mostURIBytes:
		return refuse(key, "%q is longer than %d octets", rule.Excerpt(e.URI), mostURIBytes)
	case e.URI == "" || strings.ContainsFunc(e.URI, func(r rune) bool { return r <= ' ' || r > '~' }):
		return refuse(key, "%q is not a URI: want one word of printable ASCII", rule.Excerpt(e.URI))
	case int(e.Direction) >= len(directionNames):
		return refuse(key, "%d is not a Direction", uint8(e.Direction))
	case e.Kind != "" && !slices.Contains(p.kinds(), string(e.Kind)):
		return blame(unknown("kind of media", string(e.Kind), p.kinds()), childKey(key, "kind"))
	}
	return nil
}

// overlaps reports whether one section could get both.
func (e Extension) overlaps(other Extension) bool {
	return e.URI == other.URI && (e.Kind == other.Kind || e.Kind == "" || other.Kind == "")
}
