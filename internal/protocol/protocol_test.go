package protocol_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/internal/protocol"
)

func ExampleParse() {
	p := protocol.Parse("rtp/savp")
	fmt.Println(p.Has(protocol.Secure), p|protocol.Feedback)
	// Output: true RTP/SAVPF
}

func TestParse(t *testing.T) {
	for name, want := range map[string]protocol.Protocol{
		"RTP/AVP": protocol.RTP, "RTP/AVPF": protocol.RTP | protocol.Feedback, "UDPTL": protocol.UDPTL,
		"UDP/TLS/RTP/SAVP": protocol.RTP | protocol.Secure | protocol.DTLS, "UDP/DTLS/SCTP": protocol.SCTP | protocol.DTLS,
		"": 0, "TCP/RTP/AVP": 0, "UDP/TLS/UDPTL": 0, "RTP/\u017fAVP": 0,
	} {
		assert.Equal(t, want, protocol.Parse(name), name)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("TCP/DTLS/RTP/SAVPF")
	f.Fuzz(func(t *testing.T, name string) {
		p := protocol.Parse(name)
		require.Equal(t, p, protocol.Parse(p.String()))
	})
}
