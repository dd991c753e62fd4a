package sip

import "bytes"

// maxMethod bounds a method's name; the longest registered is GET_PARAMETER.
const maxMethod = 32

// methods are those of SIP and RTSP, with a name before any that ends it.
var methods = [...]string{
	"INVITE", "PRACK", "ACK", "BYE", "CANCEL", "OPTIONS", "REGISTER", "UPDATE", "INFO", "REFER",
	"SUBSCRIBE", "PLAY_NOTIFY", "NOTIFY", "MESSAGE", "PUBLISH", "DESCRIBE", "ANNOUNCE", "SETUP",
	"PLAY", "PAUSE", "RECORD", "REDIRECT", "TEARDOWN", "GET_PARAMETER", "SET_PARAMETER",
}

// Sniff reports whether data starts like a SIP or RTSP message, after any
// empty lines (RFC 3261 §7.5). RTP, STUN and DTLS fail on their first octets.
func Sniff(data []byte) bool {
	_, ok := readStart(skipEmptyLines(data))
	return ok
}

// Start returns where a request line or status line begins within line, which
// may open with other text, or -1 if there is none.
func Start(line []byte) int {
	for from := 0; ; {
		i := bytes.Index(line[from:], []byte("P/"))
		if i < 0 {
			return -1
		}
		i += from
		from = i + 2
		for _, name := range [...]string{"SI", "RTS"} {
			if at := i - len(name); at >= 0 && string(line[at:i]) == name {
				if start := startAround(line, at); start >= 0 {
					return start
				}
			}
		}
	}
}

// startAround finds the start line whose version is at line[version:].
func startAround(line []byte, version int) int {
	n, _ := readVersion(line[version:])
	switch {
	case n == 0:
		return -1
	case readStatus(line[version+n:]) != 0:
		return version
	case len(trimSpace(line[version+n:])) > 0:
		return -1
	}
	uri := bytes.LastIndexByte(bytes.TrimRight(line[:version], " "), ' ')
	head := bytes.TrimRight(line[:max(uri, 0)], " ")
	at := len(head)
	for at > 0 && isMethodChar(head[at-1]) {
		at--
	}
	for _, method := range methods {
		if bytes.HasSuffix(head, []byte(method)) {
			at = len(head) - len(method)
			break
		}
	}
	if _, ok := readStart(line[at:]); !ok {
		return -1
	}
	return at
}

type startLine struct {
	method []byte
	status int
	rtsp   bool
}

// readStart reads the first line of data (RFC 3261 §7.1, §7.2).
func readStart(data []byte) (start startLine, ok bool) {
	n := 0
	for n < len(data) && n <= maxMethod && isMethodChar(data[n]) {
		n++
	}
	if n == 0 || n == len(data) {
		return start, false
	}
	if data[n] == '/' {
		n, start.rtsp = readVersion(data)
		start.status = readStatus(data[n:])
		return start, n > 0 && start.status != 0
	}
	if data[n] != ' ' {
		return start, false
	}
	line, _ := cutLine(data[n:min(len(data), maxStartLine)])
	line = trimSpace(line)
	space := bytes.LastIndexByte(line, ' ')
	size, rtsp := readVersion(line[space+1:])
	return startLine{method: data[:n], rtsp: rtsp}, space > 0 && size > 0 && space+1+size == len(line)
}

// readVersion returns the length of the protocol version that opens b, or 0.
func readVersion(b []byte) (n int, rtsp bool) {
	switch {
	case hasPrefixFold(b, "sip/2.0"):
		return len("sip/2.0"), false
	case hasPrefixFold(b, "rtsp/1.0"), hasPrefixFold(b, "rtsp/2.0"):
		return len("rtsp/1.0"), true
	}
	return 0, false
}

// readStatus reads the code that follows the version in a status line, or 0.
func readStatus(b []byte) int {
	code, rest := cutNumber(bytes.TrimLeft(b, " "))
	if code < 100 || code > 699 || b[0] != ' ' || len(rest) > 0 && rest[0] > ' ' {
		return 0
	}
	return int(code)
}

func isMethodChar(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || c == '-'
}

// methodName returns b in upper case, without allocating for a known method.
func methodName(b []byte) string {
	for _, method := range methods {
		if string(b) == method {
			return method
		}
	}
	return string(bytes.ToUpper(b))
}
