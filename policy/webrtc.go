package policy

import (
	"iter"
	"slices"

	"github.com/sdpneg/sdpneg/mediatype"
)

// webRTC is the settings for what browsers need, and some SIP peers use.
type webRTC struct {
	ice, dtls      Mode
	bundle         bool
	reducedSize    bool
	simulcast      bool
	extensions     []Extension
	maxMessageSize int
}

// An Extension is an RTP header extension that the host handles (RFC 8285).
type Extension struct {
	URI       string
	Kind      mediatype.Kind // the sections that may have it; all if empty
	Direction Direction      // whether the host sends it, reads it or both
}

// ICE sets the use of ICE attributes (RFC 8839). The default is Off.
func ICE(mode Mode) Option { return setting("ice", func(s *settings) { s.ice = mode }) }

// DTLS sets the use of DTLS-SRTP (RFC 8842). Optional accepts it, and offers it
// only for a stream that has it already. The default is Off.
func DTLS(mode Mode) Option { return setting("dtls", func(s *settings) { s.dtls = mode }) }

// Bundle sets whether sections share one transport (RFC 9143). With it, each
// has a mid, and names its source in a=msid and a=ssrc.
func Bundle(on bool) Option { return setting("bundle", func(s *settings) { s.bundle = on }) }

// ReducedSizeRTCP sets whether the host takes RTCP packets that are not compound (RFC 5506).
func ReducedSizeRTCP(on bool) Option {
	return setting("rtcp_rsize", func(s *settings) { s.reducedSize = on })
}

// Simulcast sets whether the host receives several encodings of one source (RFC 8851, RFC 8853).
func Simulcast(on bool) Option { return setting("simulcast", func(s *settings) { s.simulcast = on }) }

// Extensions replaces the list of RTP header extensions.
func Extensions(extensions ...Extension) Option {
	extensions = slices.Clone(extensions)
	return setting("extensions", func(s *settings) { s.extensions = extensions })
}

// DataChannels accepts SCTP over DTLS (RFC 8841), with messages of up to that
// many octets. 0, the default, rejects it.
func DataChannels(maxMessageSize int) Option {
	return setting("data_channels", func(s *settings) { s.maxMessageSize = maxMessageSize })
}

// ICE returns the use of ICE.
func (p *Policy) ICE() Mode { return p.ice }

// DTLS returns the use of DTLS-SRTP.
func (p *Policy) DTLS() Mode { return p.dtls }

// Bundle reports whether sections may share one transport.
func (p *Policy) Bundle() bool { return p.bundle }

// ReducedSizeRTCP reports whether the host takes RTCP packets that are not compound.
func (p *Policy) ReducedSizeRTCP() bool { return p.reducedSize }

// Simulcast reports whether the host receives several encodings of one source.
func (p *Policy) Simulcast() bool { return p.simulcast }

// Extensions yields the RTP header extensions that the host handles.
func (p *Policy) Extensions() iter.Seq[Extension] { return slices.Values(p.extensions) }

// DataChannels returns the largest data channel message that the host takes, or 0 if it has no data channels.
func (p *Policy) DataChannels() int { return p.maxMessageSize }
