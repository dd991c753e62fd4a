package sip

import (
	"errors"
	"strings"
)

// Bounds on one message.
const (
	maxStartLine = 8 << 10
	maxHeaders   = 256 << 10
	maxBody      = 4 << 20 // also of all that is decompressed
	maxParts     = 256
	maxNesting   = 8
)

var (
	errStartLine = errors.New("line 1 is not a SIP or RTSP request line or status line")
	errHeaders   = errors.New("the message's headers are longer than 256 KiB")
	errBody      = errors.New("the message's body is longer than 4 MiB")
	errParts     = errors.New("the multipart body has over 256 parts or 8 levels")
)

// Parse reads the message in one datagram, or one that Split has found. Its
// strings are copies, but its bodies point into data.
func Parse(data []byte) (*Message, error) {
	text := skipEmptyLines(data)
	start, ok := readStart(text)
	if !ok {
		return nil, errStartLine
	}
	_, text = cutLine(text)
	var h headers
	body, ended := h.read(text)
	if len(text)-len(body) > maxHeaders {
		return nil, errHeaders
	}
	line := 1 + countLines(data[:len(data)-len(body)])

	m := &Message{RTSP: start.rtsp, Method: methodName(start.method), Status: start.status}
	m.identify(&h)
	length, declared := h.contentLength()
	switch {
	case !declared:
		m.Cut = !ended && h.contentType != nil
	case length > len(body):
		m.Cut = true
	case runsOn(body, length):
		m.Excess = true
		body = body[:descriptionSize(body)]
	default:
		body = body[:length] // RFC 3261 §18.3
	}
	if len(body) > maxBody {
		return nil, errBody
	}
	finder := bodyFinder{cut: m.Cut}
	if err := finder.search(&h, body, line, 0); err != nil {
		return nil, err
	}
	m.Bodies = finder.found
	return m, nil
}

// runsOn reports whether body is a description that length would cut short.
func runsOn(body []byte, length int) bool {
	return length < len(body) && looksLikeSDP(body) && descriptionSize(body) > length
}

// identify fills in the fields that place m in its dialog and transaction.
func (m *Message) identify(h *headers) {
	var method []byte
	m.CSeq, method = cutNumber(h.cseq)
	m.RSeq, _ = cutNumber(h.rseq)
	m.RAck, _ = cutNumber(h.rack)
	m.Vias = h.vias
	id := bare(h.session)
	if !m.RTSP {
		id, m.CSeqMethod = h.callID, methodName(trimSpace(method))
	}
	from, fromTag := address(h.from)
	to, toTag := address(h.to)
	branch := parameter(h.topVia, "branch")

	// The six strings share one allocation.
	var all strings.Builder
	all.Grow(len(id) + len(from) + len(fromTag) + len(to) + len(toTag) + len(branch))
	keep := func(b []byte) string {
		all.Write(b)
		return all.String()[all.Len()-len(b):]
	}
	m.CallID, m.Branch = keep(id), keep(branch)
	m.From, m.FromTag = keep(from), keep(fromTag)
	m.To, m.ToTag = keep(to), keep(toTag)
}
