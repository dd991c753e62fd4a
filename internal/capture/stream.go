package capture

import (
	"bytes"

	"github.com/sdpneg/sdpneg/internal/sip"
)

const (
	maxMessage   = 1 << 20
	maxStartLine = 2048
	dullAfter    = 16 << 10 // octets without a message
)

// A stream finds messages in the ordered octets of a flow. It decides afresh at
// each message, so it follows an upgrade and recovers from a gap.
type stream struct {
	d     *decoder
	route route
	at    stamp // the latest frame that has contributed

	held    []byte // the start of what comes next
	discard int    // octets to come that are of no interest
	junk    int    // octets in which nothing was recognised

	aligned bool // held starts where a message does
	known   bool // the stream has carried a message
	rtsp    bool
	tls     bool
	ws      *webSocket
}

func (s *stream) size() int {
	if s.ws != nil {
		return cap(s.held) + cap(s.ws.message) + cap(s.ws.window)
	}
	return cap(s.held)
}

// dull reports whether the stream is not worth putting in order.
func (s *stream) dull() bool { return s.tls || !s.known && s.junk > dullAfter }

func (s *stream) partial() bool { return s.aligned && len(s.held) > 0 }

func (s *stream) write(b []byte, at stamp) {
	if s.tls {
		return
	}
	if at.number > s.at.number {
		s.at = at
	}
	// Senders mostly start a segment with a message, which beats a doubtful rest.
	appended := len(s.held) > 0 && (s.aligned || !startsMessage(b))
	if appended {
		s.held = append(s.held, b...)
		b = s.held
	}
	rest := b
	for len(rest) > 0 {
		n := s.step(rest)
		if n == 0 {
			break
		}
		rest = rest[n:]
	}
	if !appended || len(rest) < len(b) {
		s.held = append([]byte(nil), rest...)
	}
	if len(s.held) > maxMessage {
		s.lose()
	}
}

// lose notes that the next octet does not follow the last.
func (s *stream) lose() {
	if s.partial() && sip.Sniff(s.held) {
		s.emit(s.held, true)
	}
	if s.partial() && s.known {
		s.d.stats.Abandoned++
	}
	s.held, s.discard, s.aligned = nil, 0, false
	if s.ws != nil {
		*s.ws = webSocket{}
	}
}

func (s *stream) emit(message []byte, cut bool) {
	s.known = true
	s.d.emit(s.at, s.route, message, true, cut)
}

func startsMessage(b []byte) bool { return sip.Sniff(b) || isHTTP(b) || looksLikeWebSocket(b) }

// step consumes the start of b, or returns 0 to wait for more.
func (s *stream) step(b []byte) int {
	switch {
	case s.discard > 0:
		n := min(s.discard, len(b))
		s.discard -= n
		return n
	case s.ws != nil && s.aligned || looksLikeWebSocket(b):
		return s.webSocketFrame(b)
	case s.rtsp && s.aligned && b[0] == '$': // interleaved media (RFC 7826 §14)
		if len(b) < 4 {
			return 0
		}
		s.discard = int(be.Uint16(b[2:]))
		return 4
	case isHTTP(b):
		return s.httpMessage(b)
	case !s.known && isTLS(b):
		s.tls = true
		if !s.peerIsTLS() {
			s.d.stats.TLS++
		}
		return len(b)
	case bytes.Contains(b, []byte("SIP/2.0")) || bytes.Contains(b, []byte("RTSP/")):
		return s.sipMessage(b)
	}
	return s.skip(b, len(b)-len(lastLine(b)))
}

func (s *stream) sipMessage(b []byte) int {
	skip, size, err := sip.Split(b)
	switch {
	case skip > 0:
		return s.skip(b, skip)
	case err != nil:
		s.d.stats.Abandoned++
		line, _, _ := bytes.Cut(b, []byte("\n"))
		return s.skip(b, min(len(line)+1, len(b)))
	case size == 0:
		s.aligned = s.aligned || sip.Sniff(b)
		return 0
	}
	line, _, _ := bytes.Cut(b, []byte("\n"))
	s.aligned, s.rtsp, s.ws = true, bytes.Contains(line, []byte("RTSP/")), nil
	s.emit(b[:size], false)
	return size
}

// skip passes over n octets that are keep-alives (RFC 5626 §4.4.1) or junk.
func (s *stream) skip(b []byte, n int) int {
	if len(bytes.TrimLeft(b[:n], "\r\n")) > 0 {
		s.aligned = false
		s.junk = min(s.junk+n, dullAfter+1)
	}
	return n
}

// lastLine returns the end of b if it may grow into a start line.
func lastLine(b []byte) []byte {
	i := len(b)
	for i > 0 && b[i-1] >= ' ' && b[i-1] <= '~' {
		if i--; len(b)-i > maxStartLine {
			return nil
		}
	}
	if i > 0 && b[i-1] != '\n' {
		return nil
	}
	return b[i:]
}

func isText(b []byte) bool {
	for _, c := range b {
		if (c < ' ' || c > '~') && c != '\r' && c != '\n' && c != '\t' {
			return false
		}
	}
	return true
}

// isTLS recognises a record header (RFC 8446 §5.1).
func isTLS(b []byte) bool {
	return len(b) >= 5 && b[0] >= 20 && b[0] <= 23 && b[1] == 3 && b[2] <= 4 && be.Uint16(b[3:]) <= 1<<14+2048
}

func (s *stream) peerIsTLS() bool {
	peer := s.d.flows.entries[route{s.route.to, s.route.from}]
	return peer != nil && peer.value.tls
}
