package scan_test

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/conformance/scan"
	"github.com/sdpneg/sdpneg/internal/capture/capturetest"
)

// A script has one step a line, and a host is a letter:
//
//	a>b INVITE 1 new a1       a request with its CSeq; "new" has no To tag
//	b>a 183/INVITE 1 b1 rseq=1
//	a>b RTP 0                 three packets of a payload type
//	wait 3s
//
// "b1" is version 1 of b's SDP, with PCMU. After it, "x" makes that PCMA, "!"
// breaks a rule, and "@r" moves the media to host r. "back" marks a transaction
// that the callee began. The other words set a header or spoil the body.
func script(text string) (pcap, log []byte) {
	file := capturetest.New()
	sent := 0
	for line := range strings.Lines(strings.TrimSpace(text)) {
		words := strings.Fields(line)
		if words[0] == "wait" {
			pause, _ := time.ParseDuration(words[1])
			file.Wait(pause)
			continue
		}
		from, to, _ := strings.Cut(words[0], ">")
		if words[1] != "RTP" {
			message := sipMessage(from, to, words[1], words[2], words[3:])
			file.UDP(address(from)+":5060", address(to)+":5060", message)
			log = append(log, message...)
			continue
		}
		pt, _ := strconv.Atoi(words[2])
		for range 3 {
			sent++
			file.Wait(19 * time.Millisecond)
			header := binary.BigEndian.AppendUint32([]byte{0x80, byte(pt), 0, byte(sent)}, uint32(160*sent))
			file.UDP(address(from)+":5004", address(to)+":5004", append(append(header, 0, 0, 0, from[0]), make([]byte, 160)...))
		}
	}
	return file.Bytes(), log
}

func address(host string) string { return fmt.Sprintf("192.0.2.%d", host[0]) }

var sdpName = regexp.MustCompile(`^([a-z])(\d)(x?)(!?)(?:@([a-z]))?$`)

func sdp(name string) string {
	n := sdpName.FindStringSubmatch(name)
	text := fmt.Sprintf("v=0\r\no=%s %d %s IN IP4 %s\r\ns=-\r\nc=IN IP4 %s\r\nt=0 0\r\nm=audio 5004 RTP/AVP %d\r\n",
		n[1], n[1][0], n[2], address(n[1]), address(cmp.Or(n[5], n[1])), 8*len(n[3]))
	if n[4] != "" {
		text += "a=ptime:soon\r\n"
	}
	return text
}

func sipMessage(from, to, start, cseq string, words []string) []byte {
	o := map[string]string{"call": "1", "tag": "b", "vias": "1"}
	body := ""
	for _, word := range words {
		if sdpName.MatchString(word) {
			body = sdp(word)
		} else {
			name, value, _ := strings.Cut(word, "=")
			o[name] = cmp.Or(value, "yes")
		}
	}
	first, method, hop := start+" sip:b@example.com SIP/2.0", start, from+to
	if status, of, ok := strings.Cut(start, "/"); ok {
		first, method, hop = "SIP/2.0 "+status+" Reason", of, to+from
	}
	client, server := "<sip:a@example.com>;tag=a", "<sip:b@example.com>;tag="+o["tag"]
	if o["new"] != "" {
		server = "<sip:b@example.com>"
	} else if o["back"] != "" {
		client, server = server, client
	}
	vias, _ := strconv.Atoi(o["vias"])
	head := first + "\r\n" + strings.Repeat("Via: SIP/2.0/UDP example.com;branch=z9hG4bK"+cmp.Or(o["branch"], hop)+method+cseq+"\r\n", vias) +
		fmt.Sprintf("From: %s\r\nTo: %s\r\nCall-ID: %s\r\nCSeq: %s %s\r\n", client, server, o["call"], cseq, method)
	if o["rseq"] != "" {
		head += "Require: 100rel\r\nRSeq: " + o["rseq"] + "\r\n"
	}
	if o["rack"] != "" {
		head += "RAck: " + o["rack"] + " 1 INVITE\r\n"
	}
	if o["early"] != "" {
		head += "Content-Disposition: early-session\r\n"
	}
	if body != "" {
		head += "Content-Type: application/sdp\r\n"
	}
	head += fmt.Sprintf("Content-Length: %d\r\n\r\n", len(body))
	if o["cut"] != "" {
		body = body[:40]
	}
	return []byte(head + body)
}

type result struct {
	scan.Summary
	exchanges []string
	findings  []conformance.Finding
	err       error
}

func (r result) errors() (found []conformance.Finding) {
	for _, f := range r.findings {
		if f.Severity == conformance.Error {
			found = append(found, f)
		}
	}
	return found
}

func read(t testing.TB, data []byte) (r result) {
	t.Helper()
	checker, err := conformance.New()
	require.NoError(t, err)
	r.Summary, r.err = scan.Read(checker, "input", bytes.NewReader(data), scan.Handler{
		Finding:  func(f conformance.Finding) { r.findings = append(r.findings, f) },
		Exchange: func(e scan.Exchange) { r.exchanges = append(r.exchanges, outline(e)) },
	})
	return r
}

var originLine = regexp.MustCompile(`o=(\S+) \S+ (\S+)`)

func outline(e scan.Exchange) string {
	name := func(s conformance.Source, in string) string {
		return strings.TrimSpace(string(originLine.Expand(nil, []byte("$1$2"), s.SDP, originLine.FindSubmatchIndex(s.SDP))) + " " + in)
	}
	switch offer := name(e.Offer, e.OfferIn); {
	case e.Declarative:
		return offer + " alone"
	case e.Answer.SDP != nil:
		return offer + ", " + name(e.Answer, e.AnswerIn)
	case e.Status != 0:
		return fmt.Sprintf("%s, refused %d", offer, e.Status)
	default:
		return offer + ", unanswered"
	}
}
