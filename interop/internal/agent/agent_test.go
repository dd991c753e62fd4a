package agent

import (
	"fmt"
	"net"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/netns"
)

func TestMain(m *testing.M) { netns.Main(m, netns.Prepare(Build)) }

func ExamplePorts_Has() {
	fmt.Println(Ports{20000, 20099}.Has(20099), Port(5060).Has(5061))
	// Output: true false
}

func TestWaitReturnsEachLineOnce(t *testing.T) {
	p := StartProcess(t, "cat")
	p.Send("dtmf 1\ncall up\ndtmf 2")
	require.Empty(t, p.Wait("call up"))
	require.Equal(t, "1", p.Wait("dtmf "))
	require.Equal(t, "2", p.Wait("dtmf "))
}

func TestFrameFile(t *testing.T) {
	frames := [][]byte{{7, 8}, {}, {9}}
	path := WriteFrames(t, frames)
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Equal(t, []byte{0, 2, 7, 8, 0, 0, 0, 1, 9}, data)
	require.Equal(t, frames, ReadFrames(t, path))
}

// verdict records the errors that would have failed a test.
type verdict struct {
	testing.TB
	errors []string
}

func (v *verdict) Errorf(format string, args ...any) {
	v.errors = append(v.errors, fmt.Sprintf(format, args...))
}

func TestCheckBlamesTheSender(t *testing.T) {
	const port = 5060
	v := &verdict{TB: t}
	capture := StartCapture(v, Port(port))
	conn, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1), Port: port})
	require.NoError(t, err)
	defer func() { require.NoError(t, conn.Close()) }()

	// The dynamic payload type has no a=rtpmap.
	const offer = "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio 5004 RTP/AVP 96\r\n"
	invite := fmt.Appendf(nil, "INVITE sip:b@127.0.0.1 SIP/2.0\r\nVia: SIP/2.0/UDP 127.0.0.1;branch=z9hG4bK1\r\n"+
		"From: <sip:a@127.0.0.1>;tag=1\r\nTo: <sip:b@127.0.0.1>\r\nCall-ID: 1\r\nCSeq: 1 INVITE\r\n"+
		"Content-Type: application/sdp\r\nContent-Length: %d\r\n\r\n%s", len(offer), offer)
	_, err = conn.WriteTo(invite, conn.LocalAddr())
	require.NoError(t, err)
	require.Equal(t, []Datagram{{port, port, invite}}, capture.Datagrams())

	capture.Check(Port(port))
	require.Empty(t, v.errors, "the peer's fault")
	capture.Check(Port(port + 1))
	require.Len(t, v.errors, 1, "our fault")
}
