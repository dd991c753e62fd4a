package sip

import (
	"bytes"
	"encoding/binary"
)

// Split finds the next message in a byte stream: after skip octets of
// keep-alives, interleaved RTSP data or junk come its size octets. A size of 0
// asks for more of the stream. The skip octets may be dropped in every case:
// after an error, which is for a message that is too large, they take the
// caller past its start line.
func Split(stream []byte) (skip, size int, err error) {
	skip, found := seek(stream)
	if !found {
		return skip, 0, nil
	}
	_, text := cutLine(stream[skip:])
	var h headers
	body, ended := h.read(text)
	length, declared := h.contentLength()
	switch {
	case len(text)-len(body) > maxHeaders:
		return len(stream) - len(text), 0, errHeaders
	case !ended:
		return skip, 0, nil
	case length > maxBody, !declared && descriptionSize(body) > maxBody:
		return len(stream) - len(text), 0, errBody
	}
	n, complete := bodySize(&h, body)
	if !complete {
		return skip, 0, nil
	}
	return skip, len(stream) - skip - len(body) + n, nil
}

// bodySize trusts Content-Length (RFC 3261 §18.3), unless it is missing or a
// description plainly ends elsewhere.
func bodySize(h *headers, body []byte) (n int, complete bool) {
	length, declared := h.contentLength()
	if !looksLikeSDP(body) {
		awaited := !declared && len(body) < len("v=0\r\n") && equalFold(bare(h.contentType), "application/sdp")
		return length, length <= len(body) && !awaited
	}
	n = descriptionSize(body)
	atEnd := n == len(body) && body[n-1] == '\n'
	switch {
	case !declared:
		return n, atEnd || len(body)-n > 1
	case n > length && atEnd, Sniff(body[n:]):
		return n, true
	}
	return length, length <= len(body)
}

// seek returns the offset of the first whole start line, or else how much of
// stream cannot be part of one.
func seek(stream []byte) (at int, found bool) {
	for {
		rest := skipEmptyLines(stream[at:])
		at = len(stream) - len(rest)
		if len(rest) > 0 && rest[0] == '$' {
			size, plausible := interleavedSize(rest)
			if plausible && size > len(rest) {
				return at, false
			}
			if plausible {
				at += size
				continue
			}
		}
		end := bytes.IndexByte(rest, '\n')
		if end < 0 {
			return max(at, len(stream)-maxStartLine), false
		}
		if _, ok := readStart(rest); ok {
			return at, true
		}
		if start := Start(rest[:end]); start >= 0 {
			return at + start, true
		}
		at += end
	}
}

// interleavedSize measures a $ frame (RFC 7826 §14). It is plausible unless its
// first octet shows that it is neither RTP nor RTCP.
func interleavedSize(frame []byte) (size int, plausible bool) {
	const header = 4
	if len(frame) < header {
		return header, true
	}
	size = header + int(binary.BigEndian.Uint16(frame[2:]))
	return size, size == header || len(frame) == header || frame[header]>>6 == 2
}
