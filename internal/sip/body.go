package sip

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"fmt"
	"io"
)

// A bodyFinder collects the descriptions in one message's body.
type bodyFinder struct {
	found    []Body
	cut      bool // the body is known to be incomplete
	parts    int
	inflated int
}

// search looks in a body or part that has the headers h and starts on line.
func (f *bodyFinder) search(h *headers, body []byte, line, depth int) error {
	if f.parts++; f.parts > maxParts || depth > maxNesting {
		return errParts
	}
	if len(trimSpace(body)) == 0 {
		return nil
	}
	mediaType := bare(h.contentType)
	multipart := hasPrefixFold(mediaType, "multipart/")
	declared := equalFold(mediaType, "application/sdp")
	if equalFold(mediaType, "application/trickle-ice-sdpfrag") || equalFold(mediaType, "message/sipfrag") {
		return nil
	}
	body, err := f.decode(h.encoding, body)
	switch {
	case err != nil && !f.cut && (declared || multipart):
		return fmt.Errorf("line %d: decompressing the body: %w", line, err)
	case declared && len(body) > 0, looksLikeSDP(body):
		f.found = append(f.found, Body{Data: body, Line: line, Disposition: disposition(h)})
	case multipart:
		return f.searchParts(parameter(h.contentType, "boundary"), body, line, depth)
	}
	return nil
}

// decode undoes a Content-Encoding. A body that is not in fact compressed, as
// in a log, is returned as it is.
func (f *bodyFinder) decode(encoding, body []byte) ([]byte, error) {
	var r io.Reader
	var err error
	switch {
	case len(encoding) == 0:
		return body, nil
	case bytes.HasPrefix(body, []byte{0x1f, 0x8b}):
		r, err = gzip.NewReader(bytes.NewReader(body))
	case equalFold(encoding, "deflate") && body[0]&0x0f == 8:
		r, err = zlib.NewReader(bytes.NewReader(body))
	default:
		return body, nil
	}
	if err != nil {
		return nil, err
	}
	plain, err := io.ReadAll(io.LimitReader(r, int64(maxBody-f.inflated+1)))
	if f.inflated += len(plain); f.inflated > maxBody {
		return nil, errBody
	}
	return plain, err
}

// searchParts walks a multipart body (RFC 2046 §5.1.1).
func (f *bodyFinder) searchParts(boundary, body []byte, line, depth int) error {
	var part []byte // from the last delimiter to the end of body
	partLine := 0
	for ; len(body) > 0; line++ {
		text, rest := cutLine(body)
		if found, last := delimiter(text, boundary); found {
			err := f.searchPart(part[:max(len(part)-len(body), 0)], partLine, depth)
			if err != nil || last {
				return err
			}
			part, partLine = rest, line+1
		}
		body = rest
	}
	return f.searchPart(part, partLine, depth)
}

func (f *bodyFinder) searchPart(part []byte, line, depth int) error {
	var h headers
	body, _ := h.read(part)
	line += countLines(part[:len(part)-len(body)])
	// The line end before a delimiter belongs to the delimiter, but many
	// senders let it end the description's last line too.
	inner := bytes.TrimSuffix(bytes.TrimSuffix(body, []byte("\n")), []byte("\r"))
	compressed := h.encoding != nil && !looksLikeSDP(body)
	if compressed || bytes.HasSuffix(inner, []byte("\n")) {
		body = inner
	}
	return f.search(&h, body, line, depth+1)
}

func delimiter(line, boundary []byte) (found, last bool) {
	line, dashes := bytes.CutPrefix(line, []byte("--"))
	line, named := bytes.CutPrefix(line, boundary)
	line, last = bytes.CutPrefix(line, []byte("--"))
	return dashes && named && len(trimSpace(line)) == 0, last
}

func disposition(h *headers) string {
	value := bare(h.disposition)
	if equalFold(value, "session") {
		return ""
	}
	return string(bytes.ToLower(value))
}

func looksLikeSDP(body []byte) bool {
	return bytes.HasPrefix(body, []byte("v=0\r\n")) || bytes.HasPrefix(body, []byte("v=0\n"))
}

// descriptionSize returns the length of the <type>=<value> lines that open body.
func descriptionSize(body []byte) int {
	rest := body
	for len(rest) > 1 && rest[1] == '=' && 'a' <= rest[0] && rest[0] <= 'z' {
		_, rest = cutLine(rest)
	}
	return len(body) - len(rest)
}
