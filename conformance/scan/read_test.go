package scan_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/conformance/scan"
	"github.com/sdpneg/sdpneg/internal/capture/capturetest"
)

func zipped(t *testing.T, data []byte) []byte {
	t.Helper()
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, err := w.Write(data)
	require.NoError(t, errors.Join(err, w.Close()))
	return b.Bytes()
}

// signals turns "offer a1 answer b1" into JSON lines.
func signals(text string) []byte {
	var b []byte
	for words := strings.Fields(text); len(words) > 0; words = words[2:] {
		b = fmt.Appendf(b, "{\"type\":%q,\"sdp\":%q}\n", words[0], sdp(words[1]))
	}
	return b
}

func webSocketCall() []byte {
	file := capturetest.New()
	up, down := file.TCP("192.0.2.1:40000", "192.0.2.2:8080")
	up.Send([]byte("GET / HTTP/1.1\r\nHost: example.com\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n\r\n"))
	down.Send([]byte("HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n\r\n"))
	up.Send(capturetest.WebSocket(0x81, true, signals("offer a1")))
	down.Send(capturetest.WebSocket(0x81, false, signals("answer b1")))
	return file.Bytes()
}

func TestInputs(t *testing.T) {
	pcap, log := script(setup)
	rtsp := fmt.Sprintf("RTSP/1.0 200 OK\r\nCSeq: 2\r\nContent-Type: application/sdp\r\nContent-Length: %d\r\n\r\n%s", len(sdp("b1")), sdp("b1"))
	for name, c := range map[string]struct {
		input []byte
		want  string
	}{
		"plain SDP":        {[]byte(sdp("a1")), "a1 alone"},
		"two descriptions": {[]byte(sdp("a1") + "\r\n" + sdp("b1")), "a1 alone; b1 alone"},
		"gzipped capture":  {zipped(t, pcap), agreed},
		"gzipped log":      {zipped(t, log), agreed},
		"RTSP":             {[]byte(rtsp), "b1 200 RTSP alone"},
		"WebSocket":        {webSocketCall(), "a1 offer, b1 answer"},
		"JSON dialog":      {signals("offer a1 answer b1 offer b2x answer a2x"), "a1 offer, b1 answer; b2 offer, a2 answer"},
		"JSON echoes":      {signals("offer a1 offer a1 answer b1 answer b1"), "a1 offer, b1 answer"},
		"JSON pranswer":    {signals("offer a1 pranswer b1 answer b2"), "a1 offer, b1 pranswer; a1 offer, b2 answer"},
		"JSON sessions":    {signals("offer a1 answer b1 offer c1 answer d1"), "a1 offer, b1 answer; c1 offer, d1 answer"},
		"JSON ambiguous":   {signals("offer a1 offer c1x answer b1 answer d1x"), "a1 offer, unanswered; c1 offer, unanswered; b1 answer alone; d1 answer alone"},
	} {
		t.Run(name, func(t *testing.T) {
			got := read(t, c.input)
			require.NoError(t, got.err)
			assert.Equal(t, c.want, strings.Join(got.exchanges, "; "))
			assert.Empty(t, got.errors())
			assert.EqualValues(t, len(c.input), got.Bytes)
		})
	}
}

func TestErrors(t *testing.T) {
	pcap, log := script(setup)
	_, noBody := script("a>b OPTIONS 1 new")
	snapped := capturetest.New()
	snapped.Snap = 300
	snapped.UDP("192.0.2.1:5060", "192.0.2.2:5060", sipMessage("a", "b", "INVITE", "1", []string{"new", "a1"}))
	tls := capturetest.New()
	up, _ := tls.TCP("192.0.2.1:40000", "192.0.2.2:5061")
	up.Send([]byte("\x16\x03\x01\x00\x08\x01\x00\x00\x04\x03\x03\x00\x00"))
	cutZip := zipped(t, log)

	for name, c := range map[string]struct {
		input        []byte
		is           error
		says         string
		descriptions int
	}{
		"empty":           {nil, scan.ErrNoSDP, "empty", 0},
		"truncated SDP":   {[]byte("v=0\r\no=- 1 1 IN"), scan.ErrNoSDP, "truncated", 0},
		"no body":         {noBody, scan.ErrNoSDP, "has an SDP body", 0},
		"snap length":     {snapped.Bytes(), scan.ErrNoSDP, "snap length", 0},
		"TLS":             {tls.Bytes(), scan.ErrNoSDP, "connections with TLS", 0},
		"damaged capture": {pcap[:len(pcap)-10], scan.ErrDamaged, "3", 2},
		"damaged gzip":    {cutZip[:len(cutZip)-4], scan.ErrDamaged, "EOF", 2},
	} {
		t.Run(name, func(t *testing.T) {
			got := read(t, c.input)
			require.ErrorIs(t, got.err, c.is)
			assert.ErrorContains(t, got.err, c.says)
			assert.Equal(t, c.descriptions, got.Descriptions)
			assert.Empty(t, got.findings)
		})
	}
}

func TestReadErrorKeepsWhatCameBefore(t *testing.T) {
	checker, err := conformance.New()
	require.NoError(t, err)
	failure := errors.New("disk fault")
	summary, err := scan.Read(checker, "input", io.MultiReader(strings.NewReader(sdp("a1")+"\r\n"+sdp("b1")[:30]), iotest.ErrReader(failure)), scan.Handler{})
	require.ErrorIs(t, err, failure)
	assert.Equal(t, 1, summary.Descriptions)
	assert.Equal(t, 1, summary.Cut)
}

func TestFindingPlace(t *testing.T) {
	pcap, log := script("a>b INVITE 1 new a1\nb>a 200/INVITE 1 b1!")
	above, _, _ := bytes.Cut(log, []byte("a=ptime"))
	inLog := 1 + bytes.Count(above, []byte("\n"))
	for want, input := range map[conformance.Place][]byte{
		{File: "input", Line: 7, Packet: 2, Text: "a=ptime:soon"}: pcap,
		{File: "input", Line: inLog, Text: "a=ptime:soon"}:        log,
	} {
		found := read(t, input).errors()
		require.Len(t, found, 1)
		assert.Equal(t, want, found[0].Place)
		assert.Equal(t, "1", found[0].CallID)
	}
}

func TestEscapedDescriptionStandsOnOneLine(t *testing.T) {
	found := read(t, signals("offer a1 answer b1 offer a1x answer b2x")).errors()
	require.Len(t, found, 1)
	assert.Equal(t, [2]int{3, 0}, [2]int{found[0].Line, found[0].Packet})
	require.NotNil(t, found[0].Related)
	assert.Equal(t, [2]int{1, 0}, [2]int{found[0].Related.Line, found[0].Related.Packet})
}

func TestProgress(t *testing.T) {
	checker, err := conformance.New()
	require.NoError(t, err)
	pcap, _ := script(setup + strings.Repeat("a>b RTP 0\n", 4000))
	var seen []scan.Summary
	_, err = scan.Read(checker, "input", bytes.NewReader(pcap), scan.Handler{Progress: func(s scan.Summary) { seen = append(seen, s) }})
	require.NoError(t, err)
	require.Len(t, seen, len(pcap)>>20)
	assert.Less(t, seen[0].Packets, seen[1].Packets)
}

// However messages are lost, repeated and reordered, each body is counted once.
func TestShuffledFlowsCountEveryBody(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, flow := range flows {
		if strings.Contains(flow.script, "wait") {
			continue
		}
		lines := strings.Split(strings.TrimSpace(flow.script), "\n")
		for range 30 {
			shuffled := append([]string{lines[random.IntN(len(lines))]}, lines...)
			random.Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
			text := strings.Join(shuffled, "\n")
			pcap, _ := script(text)
			got := read(t, pcap)
			require.Equal(t, flow.descriptions, got.Descriptions, text)
			if strings.Contains(text, "!") {
				require.NotEmpty(t, got.errors(), text)
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, flow := range flows {
		pcap, log := script(flow.script)
		f.Add(pcap)
		f.Add(log)
	}
	f.Add(webSocketCall())
	f.Add(signals("offer a1 pranswer b1 answer b2 offer b3 answer a2"))
	f.Fuzz(func(t *testing.T, data []byte) {
		got := read(t, data)
		if got.err == nil {
			require.Positive(t, got.Descriptions)
		} else if !errors.Is(got.err, scan.ErrNoSDP) {
			require.ErrorIs(t, got.err, scan.ErrDamaged)
		}
	})
}
