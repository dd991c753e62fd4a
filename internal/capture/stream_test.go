package capture_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/internal/capture"
	ct "github.com/sdpneg/sdpneg/internal/capture/capturetest"
)

const upgrade = "GET /ws HTTP/1.1\r\nHost: example.com\r\nUpgrade: WebSocket\r\n\r\n"

type conversation struct {
	stream []byte
	want   [][]byte
}

func conversations() map[string]conversation {
	json, hello := []byte(`{"type":"offer","sdp":"v=0"}`), []byte("Hello")
	rtsp := []byte("RTSP/1.0 200 OK\r\nCSeq: 2\r\n\r\n")
	return map[string]conversation{
		"SIP":  {slices.Concat(invite(1), []byte("\r\n\r\n"), invite(2), invite(3)), [][]byte{invite(1), invite(2), invite(3)}},
		"RTSP": {slices.Concat(rtsp, []byte("$\x00\x00\x05\x80\nabc"), rtsp), [][]byte{rtsp, rtsp}},
		"WebSocket": {slices.Concat([]byte(upgrade),
			ct.WebSocket(0x01, true, invite(1)[:9]), ct.WebSocket(0x89, true, hello), ct.WebSocket(0x80, true, invite(1)[9:]),
			ct.WebSocket(0x81, false, json)), [][]byte{invite(1), json}},
		// RFC 7692 §7.2.3.1 and §7.2.3.2: the second message refers to the first.
		"deflate": {append([]byte(upgrade), prefix("c107 f248cdc9c90700 c105 f200110000", nil)...), [][]byte{hello, hello}},
		"HTTP": {[]byte("POST /a HTTP/1.1\r\nContent-Type: text/html\r\nContent-Length: 3\r\n\r\nabc" +
			"POST /whip HTTP/1.1\r\nContent-Type: application/sdp\r\nContent-Length: 5\r\n\r\nv=0\r\n" +
			"POST /b HTTP/1.1\r\nContent-Type: application/json\r\nTransfer-Encoding: chunked\r\n\r\n1\r\n{\r\n1\r\n}\r\n0\r\n\r\n"),
			[][]byte{[]byte("v=0\r\n"), []byte("{}")}},
	}
}

func TestSegmentsInAnyOrder(t *testing.T) {
	for name, c := range conversations() {
		t.Run(name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(3, 4))
			for round := range 70 {
				file, size := ct.New(), 1+round
				up := file.Flow(alice, bob)
				up.Seq = 0xffffffc0 // it wraps
				up.Control(ct.SYN)
				first := up.Seq
				for _, i := range random.Perm((len(c.stream) + size - 1) / size) {
					for range 1 + random.IntN(2) {
						up.Seq = first + uint32(i*size)
						up.Send(c.stream[i*size : min(len(c.stream), (i+1)*size+random.IntN(3))])
					}
				}
				_, stats := requirePayloads(t, file, c.want...)
				require.Zero(t, stats.Abandoned)
			}
		})
	}
}

func TestJoinedInMidStream(t *testing.T) {
	for name, wrap := range map[string]func([]byte) []byte{
		"TCP":      func(b []byte) []byte { return b },
		"masked":   func(b []byte) []byte { return ct.WebSocket(0x81, true, b) },
		"unmasked": func(b []byte) []byte { return ct.WebSocket(0x82, false, b) },
	} {
		t.Run(name, func(t *testing.T) {
			for from := 14; from < len(invite(1)); from++ {
				file := ct.New()
				up := file.Flow(alice, bob)
				up.Send(wrap(invite(1))[from:])
				up.Send(wrap(invite(2))[:50])
				up.Send(wrap(invite(2))[50:])
				requirePayloads(t, file, invite(2))
			}
		})
	}
}

func TestGap(t *testing.T) {
	for name, giveUp := range map[string]func(*ct.File, uint32){
		"acknowledged": func(f *ct.File, seq uint32) { f.Frame(ct.Ethernet(ct.TCP(bob, alice, 1001, seq, ct.ACK, nil))) },
		"old":          func(f *ct.File, _ uint32) { f.Wait(time.Minute) },
	} {
		t.Run(name, func(t *testing.T) {
			file := ct.New()
			up, _ := file.TCP(alice, bob)
			up.Send(invite(1)[:60])
			up.Seq += 20
			up.Send(append(invite(1)[80:], invite(2)...))
			giveUp(file, up.Seq)
			file.UDP(alice, bob, invite(3))
			packets, stats := requirePayloads(t, file, invite(1)[:60], invite(2), invite(3))
			require.True(t, packets[0].Cut)
			require.Equal(t, 4, packets[1].Number)
			require.Equal(t, 1, stats.Abandoned)
		})
	}
}

func TestSnapLengthAndReusedPorts(t *testing.T) {
	file := ct.New()
	file.Snap = 54 + 60
	up, _ := file.TCP(alice, bob)
	up.Send(invite(1))
	file.Snap = 0
	up.Send(invite(2))
	up.Control(ct.FIN)
	up.Seq = 5
	up.Control(ct.SYN)
	up.Send(invite(3))
	packets, _ := requirePayloads(t, file, invite(1)[:60], invite(2), invite(3))
	require.True(t, packets[0].Cut && packets[0].Stream)
}

func TestTLSIsCountedOnce(t *testing.T) {
	file := ct.New()
	up, down := file.TCP(alice, bob)
	for _, flow := range []*ct.Flow{up, down, up} {
		flow.Send(prefix("16 0303 0004 01000000", nil))
	}
	_, stats := requirePayloads(t, file)
	require.Equal(t, 1, stats.TLS)
}

// A generator is a capture that is written as it is read.
type generator struct {
	bytes.Buffer
	more func() []byte
}

func (g *generator) Read(b []byte) (int, error) {
	if g.Len() == 0 {
		g.Write(g.more())
	}
	return g.Buffer.Read(b)
}

func TestUnfinishedStateIsBounded(t *testing.T) {
	file, filler, i := ct.New(), make([]byte, 60000), 0
	source := &generator{more: func() []byte {
		if i++; i < 1200 {
			from := fmt.Sprintf("192.0.2.1:%d", 1024+i)
			up, _ := file.TCP(from, bob)
			up.Seq++
			up.Send(filler)
			file.Frame(ct.Ethernet(ct.Fragments(ct.UDP(from, bob, filler[:16000]), uint16(i), 16000)[0]))
		} else if i == 1200 {
			file.UDP(alice, bob, invite(1))
		}
		return file.Drain()
	}}
	heap := func() int64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return int64(m.HeapAlloc)
	}
	before, during := heap(), int64(0)
	_, err := capture.Read(source, func(*capture.Packet) error { during = heap(); return nil })
	require.NoError(t, err)
	require.Positive(t, during)
	require.Less(t, during-before, int64(50<<20), "of 87 MiB")
}

func FuzzStream(f *testing.F) {
	for _, c := range conversations() {
		f.Add(c.stream, uint8(30), uint8(200))
	}
	f.Fuzz(func(t *testing.T, stream []byte, size, lost uint8) {
		file := ct.New()
		up, _ := file.TCP(alice, bob)
		for i, part := range slices.Collect(slices.Chunk(stream, 1+int(size))) {
			if i == int(lost) {
				up.Seq++
			}
			up.Send(part)
		}
		packets, _ := read(t, file.Bytes())
		for _, p := range packets {
			require.NotEmpty(t, p.Payload)
		}
	})
}
