package textinput

import (
	"bytes"
	"regexp"
	"strings"
)

// endpoint matches an IP address and a port, which tcpdump joins with a dot.
const endpoint = `(\[[0-9A-Fa-f:.]+\]|\d+\.\d+\.\d+\.\d+|[0-9A-Fa-f]*:[0-9A-Fa-f:]+)[:.](\d+)`

var (
	bothEnds = regexp.MustCompile(endpoint + ` -?> ` + endpoint)
	oneEnd   = regexp.MustCompile(`\b(from|to) (?:[A-Za-z]{2,4}[:/ ])?` + endpoint)
)

// A recent keeps the last few lines that belong to no item, as one of them may
// name the hop of the next message.
type recent struct {
	lines [4][]byte
	count int
}

func (r *recent) add(line []byte) {
	const enough = 256
	slot := &r.lines[r.count%len(r.lines)]
	*slot = append((*slot)[:0], line[:min(len(line), enough)]...)
	r.count++
}

// takeHop returns the addresses named last, and forgets the lines.
func (r *recent) takeHop() (from, to string) {
	count := r.count
	r.count = 0
	for i := count - 1; i >= max(count-len(r.lines), 0); i-- {
		if from, to = hopIn(r.lines[i%len(r.lines)]); from != "" || to != "" {
			break
		}
	}
	return from, to
}

func hopIn(line []byte) (from, to string) {
	line = bytes.ReplaceAll(line, []byte("\u00a0"), []byte(" ")) // as copied from a web page
	if bytes.Contains(line, []byte("> ")) {
		if m := bothEnds.FindSubmatch(line); m != nil {
			return hostPort(m[1], m[2]), hostPort(m[3], m[4])
		}
	}
	if !bytes.Contains(line, []byte("from ")) && !bytes.Contains(line, []byte("to ")) {
		return "", ""
	}
	for _, m := range oneEnd.FindAllSubmatch(line, 2) {
		if string(m[1]) == "from" {
			from = hostPort(m[2], m[3])
		} else {
			to = hostPort(m[2], m[3])
		}
	}
	return from, to
}

func hostPort(host, port []byte) string {
	name := strings.Trim(string(host), "[]")
	if strings.Contains(name, ":") {
		name = "[" + name + "]"
	}
	return name + ":" + string(port)
}
