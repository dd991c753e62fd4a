package textinput_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/internal/textinput"
)

const (
	sdp     = "v=0\r\no=- 1 1 IN IP4 192.0.2.1\r\ns=-\r\nt=0 0\r\nm=audio 5004 RTP/AVP 0\r\n"
	headers = "Via: SIP/2.0/UDP 192.0.2.1\r\nFrom: \"A\" <sip:a@h>\r\n ;tag=1\r\nCall-ID: c1\r\nCSeq: 1 INVITE\r\n"
	start   = "INVITE sip:b@h SIP/2.0\r\n"
	invite  = start + headers + "Content-Type: application/sdp\r\nContent-Length: 67\r\n\r\n" + sdp // SDP on line 10
	ringing = "SIP/2.0 180 Ringing\r\n" + headers + "Content-Length: 0\r\n\r\n"
	a, b    = "192.0.2.1:5060", "192.0.2.2:5060"
)

type found struct {
	Line                int
	SDP, Type, From, To string
}

func descriptions(t *testing.T, text string) (all []found) {
	t.Helper()
	require.NoError(t, textinput.Read(strings.NewReader(text), func(item textinput.Item) error {
		if item.Message == nil {
			all = append(all, found{item.Line, string(item.SDP), item.Type, item.From, item.To})
			return nil
		}
		require.Equal(t, "1", item.Message.FromTag)
		require.False(t, item.Message.Cut)
		for _, body := range item.Message.Bodies {
			line := item.Line
			if !item.OneLine {
				line += body.Line - 1
			}
			all = append(all, found{line, string(body.Data), item.Type, item.From, item.To})
		}
		return nil
	}))
	return all
}

// logged writes each line of text through format, in which # is a rising number.
func logged(format, text string) string {
	var out strings.Builder
	for i, line := range strings.Split(strings.TrimSuffix(text, "\r\n"), "\r\n") {
		fmt.Fprintf(&out, strings.ReplaceAll(format, "#", strconv.Itoa(95+i))+"\n", line)
	}
	return out.String()
}

func wide(order binary.AppendByteOrder, text string) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func on(lines ...int) (all []found) {
	for _, line := range lines {
		all = append(all, found{Line: line, SDP: sdp})
	}
	return all
}

func hop(line int, from, to string) []found { return []found{{line, sdp, "", from, to}} }
func typed(line int, name string) found     { return found{Line: line, SDP: sdp, Type: name} }
func whole(text string) input               { return input{text, []found{{Line: 1, SDP: text}}} }

type input struct {
	text string
	want []found
}

var (
	quoted = strconv.Quote(sdp)
	offer  = `{"type":"offer","sdp":` + quoted + `}`
	answer = `{"sdp":` + quoted + `,"type":"answer"}`
	syslog = strings.NewReplacer("\r", "#015", "\n", "#012")
)

var inputs = map[string]input{
	"plain":          whole(sdp),
	"damaged":        whole("\ufeff\nv=0\nv=0\nnonsense\ns=x\\n\n\n"),
	"no version":     whole("version 0\n" + sdp[5:]),
	"two":            {sdp + "\n-- answer\n" + sdp, on(1, 8)},
	"nothing":        {"it's a log\nSIP/2.0 200 OK\nof nothing, v=0\n", nil},
	"messages":       {invite + ringing + invite, on(10, 32)},
	"starts late":    {sdp[5:] + invite, on(14)},
	"rtsp":           {"RTSP/1.0 200 OK\n" + logged("%s", headers+"\r\n"+sdp), on(8)},
	"multipart":      {logged("  %s", start+headers+"c: multipart/mixed;boundary=b\r\n\r\n--b\r\n\r\n"+sdp+"\r\n--b--\r\n") + sdp, on(11, 18)},
	"pjsip":          {"<--- Received SIP request (9 bytes) from UDP:" + a + " --->\n" + invite + "\n  == Using SIP\n", hop(11, a, "")},
	"chan_sip":       {"Reliably Transmitting (NAT) to " + b + ":\n" + invite + "\n---\n", hop(11, "", b)},
	"freeswitch":     {"recv 9 bytes from udp/[192.0.2.1]:5060 at 10:00:00.1:\n" + logged("   %s", "-----\r\n"+invite+"-----"), hop(12, a, "")},
	"kamailio":       {"x\nDec 20 10:00:00 h kamailio[7]: INFO: <script>: " + syslog.Replace(invite) + "\n", on(2)},
	"journal":        {logged("Dec 20 10:00:# h opensips[7]: %s", strings.Replace(invite, "\r\n\r\n", "\r\n", 1)+"done"), on(9)},
	"ngrep":          {"U " + a + " -> " + b + " #1\n" + logged("%s.", invite) + "\n#\n", hop(11, a, b)},
	"sngrep":         {ringing + "2026/01/02 10:00:00.1 " + a + " -> " + b + "\n" + invite, hop(19, a, b)},
	"sipp":           {"------ 2026-01-02\nUDP message sent (9 bytes):\n\n" + invite + "\n------\n", on(13)},
	"baresip":        {"\x1b[36;1m#\nUDP " + a + " -> " + b + "\n" + invite + "\x1b[;m\n", hop(12, a, b)},
	"tcpdump":        {"10:00:00.1 IP 192.0.2.1.5060 > 192.0.2.2.5060: SIP: " + start + "E..@.Q" + invite, hop(11, a, b)},
	"ipv6":           {"IP6 2001:db8::1.5060 > 2001:db8::2.5060: SIP\n" + invite, hop(11, "[2001:db8::1]:5060", "[2001:db8::2]:5060")},
	"timestamps":     {logged("\x1b[32m[10:00:00.#]\x1b[0m %s", "got\r\n"+invite+"\r\nnext\r\n"+invite), on(11, 27)},
	"bare":           {"DEBUG Remote SDP: " + logged("%s", sdp+"\r\nDEBUG next") + logged("10:# %s", sdp), on(1, 8)},
	"after empty":    {ringing + "Local SDP:\n" + sdp, on(10)},
	"stray line":     {start + headers + "\r\n" + sdp + "oops\r\na=x\r\nlog\r\n", []found{{Line: 8, SDP: sdp + "oops\r\na=x\r\n"}}},
	"json array":     {"[" + answer + "," + offer + "]", []found{typed(1, "answer"), typed(1, "offer")}},
	"json lines":     {offer + "\nit's here: " + answer, []found{typed(1, "offer"), typed(2, "answer")}},
	"json pretty":    {"{\n \"sdp\": " + quoted + ",\n \"type\": \"pranswer\"\n}", []found{typed(2, "pranswer")}},
	"json nested":    {`{"type":"message","data":` + strconv.Quote(answer) + "}", []found{typed(1, "answer")}},
	"json untyped":   {`[{"type":"offer"},{"sdp":` + quoted + `},{"type":"answer"}]`, on(1)},
	"json sip":       {`{"msg":` + strconv.Quote(invite) + "}", on(1)},
	"pasted":         {strings.Trim(quoted, `"`) + "\n" + quoted + "\nb'" + strings.Trim(quoted, `"`) + "'", on(1, 2, 3)},
	"source code":    {logged(`  "%s\r\n" +`, sdp), on(1)},
	"cr":             {strings.ReplaceAll(invite, "\n", ""), on(10)},
	"padded":         {logged("%s  ", invite+"x\r\n"+sdp), on(10, 16)},
	"no-break space": {"from\u00a0" + a + "\n" + invite, hop(11, a, "")},
	"utf-16le":       {wide(binary.LittleEndian, "\ufeff"+invite), on(10)},
	"utf-16be":       {wide(binary.BigEndian, sdp+"i=😀"), []found{{Line: 1, SDP: sdp + "i=😀"}}},
}

func TestInputs(t *testing.T) {
	for name, c := range inputs {
		t.Run(name, func(t *testing.T) { require.Equal(t, c.want, descriptions(t, c.text)) })
	}
}

func TestLongLineKeepsObjectsAndNumbers(t *testing.T) {
	text := strings.Repeat(" ", 8<<20-40) + offer + "\n" + offer
	require.Equal(t, []found{typed(1, "offer"), typed(2, "offer")}, descriptions(t, text))
}

func TestLogCutWithinABody(t *testing.T) {
	var cut []bool
	require.NoError(t, textinput.Read(strings.NewReader(invite+invite[:len(invite)-12]), func(item textinput.Item) error {
		cut = append(cut, item.Message.Cut)
		return nil
	}))
	require.Equal(t, []bool{false, true}, cut)
}

func TestErrorsEndTheReading(t *testing.T) {
	stop := errors.New("stop")
	for _, text := range []string{sdp + sdp, invite + invite, offer + offer} {
		visits := 0
		require.ErrorIs(t, textinput.Read(strings.NewReader(text), func(textinput.Item) error { visits++; return stop }), stop)
		require.Equal(t, 1, visits)
		failing := io.MultiReader(strings.NewReader(text), iotest.ErrReader(stop))
		require.ErrorIs(t, textinput.Read(failing, func(textinput.Item) error { return nil }), stop)
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range inputs {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		last := 1
		require.NoError(t, textinput.Read(strings.NewReader(text), func(item textinput.Item) error {
			require.True(t, last <= item.Line && item.Line <= 1+strings.Count(text, "\n")+strings.Count(text, "\r"))
			require.NotEqual(t, item.Message == nil, item.SDP == nil)
			last = item.Line
			return nil
		}))
	})
}

func BenchmarkLog(b *testing.B) {
	text := strings.Repeat(inputs["freeswitch"].text, 1000)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		_ = textinput.Read(strings.NewReader(text), func(textinput.Item) error { return nil })
	}
}

func ExampleRead() {
	log := "connected\n" + `received {"type":"offer","sdp":"v=0\r\ns=-\r\n"}`
	_ = textinput.Read(strings.NewReader(log), func(item textinput.Item) error {
		fmt.Printf("line %d: %s %q\n", item.Line, item.Type, item.SDP)
		return nil
	})
	// Output: line 2: offer "v=0\r\ns=-\r\n"
}
