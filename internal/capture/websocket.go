package capture

import (
	"bytes"
	"compress/flate"
	"io"
	"slices"
)

// The first octet of a frame (RFC 6455 §5.2, RFC 7692 §6).
const (
	wsFinal    = 0x80
	wsDeflated = 0x40
	wsReserved = 0x30
	wsControl  = 0x08
	wsOpcode   = 0x0f

	wsContinuation = 0
	wsBinary       = 2

	deflateWindow = 32 << 10
)

// A webSocket is what lasts from one frame to the next.
type webSocket struct {
	message  []byte
	open     bool // a message has started
	deflated bool
	window   []byte // of earlier messages, to which a deflated one may refer
}

type wsHeader struct {
	size, length int // of the header, 0 if it is incomplete, and of the payload
	mask         [4]byte
}

func readWSHeader(b []byte) (h wsHeader, valid bool) {
	if b[0]&wsReserved != 0 || b[0]&wsOpcode&^wsControl > wsBinary {
		return h, false
	}
	if len(b) < 2 {
		return h, true
	}
	size, length := 2+4*int(b[1]>>7), uint64(b[1]&0x7f)
	switch {
	case length == 126 && len(b) >= size+2:
		size, length = size+2, uint64(be.Uint16(b[2:]))
	case length == 127 && len(b) >= size+8:
		size, length = size+8, be.Uint64(b[2:])
	case length >= 126 || len(b) < size:
		return h, true
	}
	if b[1]>>7 != 0 {
		h.mask = [4]byte(b[size-4:])
	}
	h.size, h.length = size, int(length)
	return h, length < 1<<30
}

func (h wsHeader) unmask(dst, payload []byte) []byte {
	for i, c := range payload {
		dst = append(dst, c^h.mask[i&3])
	}
	return dst
}

// looksLikeWebSocket recognises a message without the handshake: it starts with
// text or, if deflated, ends exactly where b does.
func looksLikeWebSocket(b []byte) bool {
	h, valid := readWSHeader(b)
	if op := b[0] & wsOpcode; !valid || h.size == 0 || op == wsContinuation || op > wsBinary {
		return false
	}
	if b[0]&wsDeflated != 0 {
		return b[0]&wsFinal != 0 && h.size+h.length == len(b)
	}
	var text [16]byte
	start := b[h.size:min(len(b), h.size+h.length, h.size+len(text))]
	return len(start) >= 8 && isText(h.unmask(text[:0], start))
}

func (s *stream) webSocketFrame(b []byte) int {
	h, valid := readWSHeader(b)
	if !valid {
		s.aligned, s.ws = false, nil
		return 1
	}
	if s.aligned = true; s.ws == nil {
		s.ws = new(webSocket)
	}
	switch {
	case h.size == 0:
		return 0
	case b[0]&wsControl != 0:
		s.discard = h.length
		return h.size
	case h.size+h.length+len(s.ws.message) > maxMessage:
		s.d.stats.Abandoned++
		s.discard, *s.ws = h.length, webSocket{}
		return h.size
	case len(b) < h.size+h.length:
		return 0
	}
	s.webSocketData(b[0], h, b[h.size:h.size+h.length])
	return h.size + h.length
}

func (s *stream) webSocketData(head byte, h wsHeader, payload []byte) {
	w := s.ws
	if head&wsOpcode != wsContinuation {
		w.message, w.open, w.deflated = nil, true, head&wsDeflated != 0
	}
	if !w.open {
		return
	}
	w.message = h.unmask(slices.Grow(w.message, len(payload)), payload)
	if head&wsFinal == 0 {
		return
	}
	message := w.message
	w.message, w.open = nil, false
	if w.deflated {
		message = s.inflate(message)
	}
	if len(message) > 0 {
		s.emit(message, false)
	}
}

// inflate follows RFC 7692 §7.2.2, and adds a last block to end the stream.
func (s *stream) inflate(message []byte) []byte {
	d, w := s.d, s.ws
	src := bytes.NewReader(append(message, 0, 0, 0xff, 0xff, 1, 0, 0, 0xff, 0xff))
	if d.inflater == nil {
		d.inflater = flate.NewReader(src)
	}
	err := d.inflater.(flate.Resetter).Reset(src, w.window)
	if err == nil {
		message, err = io.ReadAll(io.LimitReader(d.inflater, maxMessage))
	}
	if err != nil || len(message) == maxMessage {
		d.stats.Abandoned++
		w.window = nil
		return nil
	}
	w.window = append(w.window, message[max(0, len(message)-deflateWindow):]...)
	w.window = w.window[max(0, len(w.window)-deflateWindow):]
	return message
}
