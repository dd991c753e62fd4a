package sip_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/internal/sip"
)

const (
	sdp   = "v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nt=0 0\r\nm=audio 5004 RTP/AVP 0\r\n"
	start = "INVITE sip:b@example.com SIP/2.0\r\n"
	typed = "Content-Type: application/sdp\r\n"
)

func message(headers, body string) string {
	return fmt.Sprintf("%s%sContent-Length: %d\r\n\r\n%s", start, headers, len(body), body)
}

func zipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text))
	w.Close()
	return b.String()
}

var invite = message("Via: SIP/2.0/UDP a.example.com;branch=z9hG4bK1\r\nFrom: <sip:a@example.com>;tag=1\r\n"+
	"To: <sip:b@example.com>\r\nCall-ID: c1\r\nCSeq: 1 INVITE\r\n"+typed, sdp)

func TestHeaders(t *testing.T) {
	for text, want := range map[string]sip.Message{
		"sip/2.0 183 Early\nv: SIP/2.0/UDP a;x=\"1,2\" ; BRANCH = b1,\n SIP/2.0/UDP b;branch=b2\nVIA : SIP/2.0/TCP c\n" +
			"f: \"A \\\"<x>;tag=no\" <sip:a@h;tag=no>\n\t;tag=f1\nt: sip:b@h;tag=t1\ni: c1\ncseq: 7\n invite\nRSeq: 9\n\n": {
			Status: 183, CallID: "c1", From: "sip:a@h;tag=no", FromTag: "f1", To: "sip:b@h", ToTag: "t1",
			CSeq: 7, CSeqMethod: "INVITE", Branch: "b1", Vias: 3, RSeq: 9,
		},
		"\r\nPRACK sip:b@h SIP/2.0\r\nRAck: 9 7 INVITE\r\n\r\n":        {Method: "PRACK", RAck: 9},
		"RTSP/1.0 200 OK\r\nCSeq: 2\r\nSession: s1;timeout=60\r\n\r\n": {RTSP: true, Status: 200, CSeq: 2, CallID: "s1"},
	} {
		got, err := sip.Parse([]byte(text))
		require.NoError(t, err)
		require.Equal(t, want, *got)
	}
}

func TestBodies(t *testing.T) {
	nested := "preamble\r\n--a;b\r\nContent-Type: application/isup\r\n\r\n\x01\x00\r\n--a;b\r\n" +
		"Content-Type: multipart/alternative;boundary=in\r\n\r\n--in\r\n" + typed + "\r\n" + sdp + "\r\n--in\r\n" +
		typed + "Content-Disposition: Early-Session;handling=optional\r\n\r\n" + sdp + "--in--\r\n--a;b--\r\n"
	on := func(line int) []sip.Body { return []sip.Body{{Data: []byte(sdp), Line: line}} }
	for name, c := range map[string]struct {
		text        string
		want        []sip.Body
		cut, excess bool
	}{
		"typed":        {text: message(typed, sdp), want: on(5)},
		"untyped":      {text: message("", sdp), want: on(4)},
		"mistyped":     {text: message("c: text/plain\r\n", sdp), want: on(5)},
		"trickle":      {text: message("c: application/trickle-ice-sdpfrag\r\n", sdp)},
		"sipfrag":      {text: message("c: message/sipfrag\r\n", invite)},
		"no length":    {text: start + "\r\n" + sdp, want: on(3)},
		"short length": {text: start + "l: 9\r\n\r\n" + sdp, want: on(4), excess: true},
		"long length":  {text: start + "l: 99999999999\r\n\r\n" + sdp, want: on(4), cut: true},
		"trailer":      {text: message("", sdp) + invite, want: on(4)},
		"gzip":         {text: message(typed+"e: gzip\r\n", zipped(sdp)), want: on(6)},
		"multipart": {
			text: message("c: multipart/mixed; boundary=\"a;b\"\r\n", nested),
			want: append(on(16), sip.Body{Data: []byte(sdp), Line: 26, Disposition: "early-session"}),
		},
	} {
		got, err := sip.Parse([]byte(c.text))
		require.NoError(t, err, name)
		require.Equal(t, c.want, got.Bodies, name)
		require.Equal(t, [2]bool{c.cut, c.excess}, [2]bool{got.Cut, got.Excess}, name)
	}
}

func TestRefusals(t *testing.T) {
	for want, text := range map[string]string{
		"line 1":    "GET / HTTP/1.1\r\n\r\n",
		"256 KiB":   message(strings.Repeat("X: y\r\n", 50000), ""),
		"4 MiB":     message(typed+"e: gzip\r\n", zipped(strings.Repeat("a", 5<<20))),
		"256 parts": message("c: multipart/mixed;boundary=b\r\n", strings.Repeat("--b\r\n\r\n", 300)),
	} {
		_, err := sip.Parse([]byte(text))
		require.ErrorContains(t, err, want)
	}
}

// split feeds stream to Split in pieces of step octets.
func split(stream string, step int) (messages []string) {
	var buffer []byte
	for ; stream != ""; stream = stream[min(step, len(stream)):] {
		buffer = append(buffer, stream[:min(step, len(stream))]...)
		for {
			skip, size, err := sip.Split(buffer)
			if size > 0 {
				messages = append(messages, string(buffer[skip:skip+size]))
			}
			if buffer = buffer[skip+size:]; size == 0 && err == nil {
				break
			}
		}
	}
	return messages
}

func TestSplitAtEveryOctet(t *testing.T) {
	const reply = "RTSP/1.0 200 OK\r\nCSeq: 1\r\n\r\n"
	frame := "$\x00\x00" + string(rune(2+len(reply))) + "\x80\n" + reply
	stream := "\r\n\r\n" + invite + frame + reply + "junk\n</xml>" + invite + start + "l: 9999999\r\n\r\n" + invite
	for step := 1; step <= len(stream); step++ {
		require.Equal(t, []string{invite, reply, invite, invite}, split(stream, step), "step %d", step)
	}
}

func TestSplitSurvivesWrongLengths(t *testing.T) {
	for _, length := range []string{"", "l: 9\r\n", "l: 100\r\n", "l: 9000\r\n"} {
		first := start + typed + length + "\r\n" + sdp
		require.Equal(t, []string{first, invite}, split(first+invite, 1<<20), length)
	}
}

func TestAllocations(t *testing.T) {
	data := []byte(invite)
	require.LessOrEqual(t, testing.AllocsPerRun(10, func() { _, _ = sip.Parse(data) }), 3.0)
	require.Zero(t, testing.AllocsPerRun(10, func() { _, _, _ = sip.Split(data); sip.Sniff(data) }))
}

func FuzzMessage(f *testing.F) {
	f.Add([]byte(invite))
	f.Add([]byte("$\x00\x00\x01\x80" + message("e: gzip\r\n", zipped(sdp))))
	f.Add([]byte(message("c: multipart/mixed;boundary=b\r\n", "--b\r\n\r\n"+sdp+"--b--")))
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := sip.Parse(data); err == nil {
			require.True(t, sip.Sniff(data))
		}
		if skip, size, _ := sip.Split(data); size > 0 {
			require.True(t, sip.Sniff(data[skip:skip+size]))
		}
	})
}

func BenchmarkParse(b *testing.B) {
	data := []byte(invite)
	b.SetBytes(int64(len(data)))
	b.ReportAllocs()
	for b.Loop() {
		_, _ = sip.Parse(data)
	}
}

func ExampleParse() {
	m, err := sip.Parse([]byte("SIP/2.0 200 OK\r\ni: c1\r\nCSeq: 1 INVITE\r\nc: application/sdp\r\n\r\nv=0\r\n"))
	if err != nil {
		panic(err)
	}
	fmt.Println(m.Status, m.CSeqMethod, m.CallID, "has SDP on line", m.Bodies[0].Line)
	// Output: 200 INVITE c1 has SDP on line 6
}
