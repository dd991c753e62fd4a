package scan

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/conformance"
	"github.com/sdpneg/sdpneg/conformance/scan"
	"github.com/sdpneg/sdpneg/internal/capture/capturetest"
	"github.com/sdpneg/sdpneg/interop/internal/peer"
)

const (
	callsAtOnce = 20
	rtpEachWay  = 25
)

var sizes = []int{1000, 10000}

// BenchmarkScan reports the time for each call, and the most that is live on
// the heap in a further run that collects at each progress report.
func BenchmarkScan(b *testing.B) {
	for _, calls := range sizes {
		b.Run(strconv.Itoa(calls), func(b *testing.B) {
			path := generate(b, calls)
			for b.Loop() {
				scanCalls(b, path, calls)
			}
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*calls), "µs/call")
			before := liveHeap()
			peak := before
			scanFile(b, path, scan.Handler{Progress: func(scan.Summary) { peak = max(peak, liveHeap()) }})
			b.ReportMetric(float64(peak-before)/1e6, "peak-live-MB")
		})
	}
}

// BenchmarkAgainstTshark runs each in turn on one file. tshark's time to start
// and read an empty capture is taken off for the net ratio.
func BenchmarkAgainstTshark(b *testing.B) {
	tshark := func(b *testing.B, path string, calls int) time.Duration {
		b.Helper()
		start := time.Now()
		out := peer.Run(b, "", "tshark", "-n", "-r", path, "-Y", "sdp")
		elapsed := time.Since(start)
		require.Equal(b, 2*calls, strings.Count(string(out), "\n"))
		return elapsed
	}
	for _, calls := range sizes {
		b.Run(strconv.Itoa(calls), func(b *testing.B) {
			path, empty := generate(b, calls), generate(b, 0)
			var ours, theirs, startup time.Duration
			for b.Loop() {
				startup += tshark(b, empty, 0)
				theirs += tshark(b, path, calls)
				start := time.Now()
				scanCalls(b, path, calls)
				ours += time.Since(start)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(ours.Seconds()/float64(b.N), "scan-s")
			b.ReportMetric(theirs.Seconds()/float64(b.N), "tshark-s")
			b.ReportMetric(theirs.Seconds()/ours.Seconds(), "ratio")
			b.ReportMetric((theirs-startup).Seconds()/ours.Seconds(), "net-ratio")
		})
	}
}

func scanCalls(b *testing.B, path string, calls int) {
	b.Helper()
	summary := scanFile(b, path, scan.Handler{Finding: func(f conformance.Finding) { b.Fatalf("finding in a sound call: %+v", f) }})
	require.Equal(b, [2]int{2 * calls, 2 * rtpEachWay * calls}, [2]int{summary.Descriptions, summary.RTPPackets})
}

func liveHeap() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

// generate writes a capture of PCMU calls, which start in groups and reuse ports.
func generate(b *testing.B, calls int) string {
	b.Helper()
	path := filepath.Join(b.TempDir(), "calls.pcap")
	out, err := os.Create(path)
	require.NoError(b, err)
	w, file := bufio.NewWriter(out), capturetest.New()
	for first := 0; first <= calls; first += callsAtOnce {
		group := func(step func(call)) {
			for n := first; n < min(first+callsAtOnce, calls); n++ {
				step(call{file, n})
			}
		}
		group(call.begin)
		for i := range rtpEachWay {
			next := file.Now.Add(20 * time.Millisecond)
			group(func(c call) { c.talk(i) })
			file.Now = next
		}
		group(call.end)
		file.Wait(400 * time.Millisecond)
		_, err := w.Write(file.Drain())
		require.NoError(b, err)
	}
	require.NoError(b, w.Flush())
	require.NoError(b, out.Close())
	return path
}

type call struct {
	file *capturetest.File
	n    int
}

var hosts = [2]string{"192.0.2.1", "192.0.2.2"}

func (c call) port() int { return 10000 + 2*(c.n%500) }

func (c call) begin() {
	c.send(0, "INVITE sip:bob@example.com SIP/2.0", "1 INVITE", "", c.sdp(0))
	c.send(1, "SIP/2.0 100 Trying", "1 INVITE", "", "")
	c.send(1, "SIP/2.0 180 Ringing", "1 INVITE", ";tag=b", "")
	c.send(1, "SIP/2.0 200 OK", "1 INVITE", ";tag=b", c.sdp(1))
	c.send(0, "ACK sip:bob@example.com SIP/2.0", "1 ACK", ";tag=b", "")
}

func (c call) end() {
	c.send(0, "BYE sip:bob@example.com SIP/2.0", "2 BYE", ";tag=b", "")
	c.send(1, "SIP/2.0 200 OK", "2 BYE", ";tag=b", "")
}

func (c call) sdp(side int) string {
	return fmt.Sprintf("v=0\r\no=- %d 1 IN IP4 %s\r\ns=-\r\nc=IN IP4 %[2]s\r\nt=0 0\r\nm=audio %d RTP/AVP 0 8 18 101\r\n"+
		"a=rtpmap:0 PCMU/8000\r\na=rtpmap:8 PCMA/8000\r\na=rtpmap:18 G729/8000\r\na=fmtp:18 annexb=no\r\n"+
		"a=rtpmap:101 telephone-event/8000\r\na=fmtp:101 0-15\r\na=ptime:20\r\na=sendrecv\r\n", 2*c.n+side, hosts[side], c.port())
}

func (c call) send(side int, start, cseq, toTag, body string) {
	text := fmt.Appendf(nil, "%s\r\nVia: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK%d.%s\r\nFrom: <sip:alice@example.com>;tag=a%[2]d\r\n"+
		"To: <sip:bob@example.com>%[4]s\r\nCall-ID: %[2]d@example.com\r\nCSeq: %[5]s\r\nContact: <sip:%s>\r\n",
		start, c.n, cseq[2:], toTag, cseq, hosts[side])
	if body != "" {
		text = append(text, "Content-Type: application/sdp\r\n"...)
	}
	c.file.UDP(hosts[side]+":5060", hosts[1-side]+":5060", fmt.Appendf(text, "Content-Length: %d\r\n\r\n%s", len(body), body))
}

func (c call) talk(i int) {
	port, now := ":"+strconv.Itoa(c.port()), c.file.Now
	for side := range hosts {
		packet := make([]byte, 12+160)
		binary.BigEndian.PutUint32(packet, 0x80<<24|uint32(i))
		binary.BigEndian.PutUint32(packet[4:], uint32(160*i))
		binary.BigEndian.PutUint32(packet[8:], uint32(2*c.n+side))
		c.file.UDP(hosts[side]+port, hosts[1-side]+port, packet)
		c.file.Now = now
	}
}
