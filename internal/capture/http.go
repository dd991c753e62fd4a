package capture

import (
	"bytes"
	"strconv"
	"strings"
)

const maxHTTPHeader = 32 << 10

var crlf = []byte("\r\n")

// isHTTP reports whether b starts with a request or status line of HTTP/1.
func isHTTP(b []byte) bool {
	if b[0] < 'A' || b[0] > 'Z' {
		return false
	}
	line, _, _ := bytes.Cut(b[:min(len(b), maxStartLine)], crlf)
	return bytes.HasPrefix(line, []byte("HTTP/1.")) || bytes.Contains(line, []byte(" HTTP/1."))
}

type httpHeader struct {
	length                            int
	chunked, wanted, encoded, upgrade bool
}

func readHTTPHeader(header []byte) (h httpHeader) {
	for line := range strings.Lines(strings.ToLower(string(header))) {
		name, value, _ := strings.Cut(line, ":")
		switch value = strings.TrimSpace(value); name {
		case "content-length":
			if n, err := strconv.ParseUint(value, 10, 31); err == nil {
				h.length = int(n)
			}
		case "content-type":
			h.wanted = strings.HasPrefix(value, "application/sdp") || strings.Contains(value, "json")
		case "content-encoding":
			h.encoded = value != "identity"
		case "transfer-encoding":
			h.chunked = value == "chunked"
		case "upgrade":
			h.upgrade = value == "websocket"
		}
	}
	return h
}

// httpMessage passes on a body of SDP (RFC 9725) or JSON, without its header.
func (s *stream) httpMessage(b []byte) int {
	header, body, whole := bytes.Cut(b, []byte("\r\n\r\n"))
	if s.aligned = true; !whole {
		if len(b) > maxHTTPHeader {
			return s.skip(b, len(b))
		}
		return 0
	}
	h, size := readHTTPHeader(header), len(header)+4
	if h.upgrade {
		s.ws = new(webSocket)
	}
	if !h.wanted || h.encoded || h.length > maxMessage-size {
		s.discard = h.length
		return size
	}
	if h.chunked {
		body, h.length, whole = unchunk(body)
	} else if whole = len(body) >= h.length; whole {
		body = body[:h.length]
	}
	if !whole {
		return 0
	}
	if len(body) > 0 {
		s.emit(body, false)
	}
	return size + h.length
}

// unchunk decodes the chunks (RFC 9112 §7.1) in the first size octets of b.
// What is malformed is done, with no body.
func unchunk(b []byte) (body []byte, size int, done bool) {
	for {
		line, rest, found := bytes.Cut(b[size:], crlf)
		if !found {
			return nil, 0, false
		}
		digits, _, _ := bytes.Cut(line, []byte(";"))
		n, err := strconv.ParseUint(string(bytes.TrimSpace(digits)), 16, 20)
		size += len(line) + len(crlf)
		switch {
		case err != nil:
			return nil, 0, true
		case n == 0:
			return body, size, true
		case len(rest) < int(n)+len(crlf):
			return nil, 0, false
		}
		body, size = append(body, rest[:n]...), size+int(n)+len(crlf)
	}
}
