package sip

import "bytes"

// headers holds the values that matter, of a message or of a MIME part.
type headers struct {
	callID, session, from, to, cseq, rseq, rack []byte
	contentType, length, encoding, disposition  []byte

	topVia []byte
	vias   int
}

// read takes the headers that open b and returns what follows the empty line;
// ended is false if that line is missing.
func (h *headers) read(b []byte) (body []byte, ended bool) {
	for len(b) > 0 {
		line, rest := cutLine(b)
		if len(line) == 0 {
			return rest, bytes.IndexByte(b, '\n') >= 0
		}
		// RFC 3261 §7.3.1: a line that opens with white space continues the last.
		for len(rest) > 0 && (rest[0] == ' ' || rest[0] == '\t') {
			_, rest = cutLine(rest)
			line = b[:len(b)-len(rest)]
		}
		if colon := bytes.IndexByte(line, ':'); colon > 0 {
			h.set(trimSpace(line[:colon]), trimSpace(line[colon+1:]))
		}
		b = rest
	}
	return nil, false
}

// set keeps a header known by its name or compact form (RFC 3261 §7.3.3).
func (h *headers) set(name, value []byte) {
	var lower [len("content-disposition")]byte
	if len(name) > len(lower) {
		return
	}
	for i, c := range name {
		lower[i] = toLower(c)
	}
	switch string(lower[:len(name)]) {
	case "via", "v":
		h.addVias(value)
	case "call-id", "i":
		h.callID = value
	case "session":
		h.session = value
	case "from", "f":
		h.from = value
	case "to", "t":
		h.to = value
	case "cseq":
		h.cseq = value
	case "rseq":
		h.rseq = value
	case "rack":
		h.rack = value
	case "content-type", "c":
		h.contentType = value
	case "content-length", "l":
		h.length = value
	case "content-encoding", "e":
		h.encoding = value
	case "content-disposition":
		h.disposition = value
	}
}

func (h *headers) addVias(list []byte) {
	for more := true; more; h.vias++ {
		var via []byte
		via, list, more = cutUnquoted(list, ',')
		if h.vias == 0 {
			h.topVia = via
		}
	}
}

// contentLength returns false if the header is missing or is not a number.
func (h *headers) contentLength() (int, bool) {
	n, rest := cutNumber(h.length)
	return int(min(n, maxBody+1)), len(h.length) > 0 && len(rest) == 0
}

// address splits a From or To value (RFC 3261 §20.10).
func address(value []byte) (uri, tag []byte) {
	if _, rest, ok := cutUnquoted(value, '<'); ok {
		uri, rest, _ = bytes.Cut(rest, []byte{'>'})
		return trimSpace(uri), parameter(rest, "tag")
	}
	return bare(value), parameter(value, "tag")
}
