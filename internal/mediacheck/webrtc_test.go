package mediacheck

import (
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"
)

// bundledAt describes audio and video at the placeholder address, with one candidate.
func bundledAt(host, port string) string {
	return "a=group:BUNDLE a v|a=ice-ufrag:u" + port + "|a=ice-pwd:abcdefghijklmnopqr" + port +
		"|m=audio 9 RTP/AVPF 0|c=IN IP4 0.0.0.0|a=mid:a|a=rtcp-mux|a=candidate:1 1 udp 1 " + host + " " + port + " typ host" +
		"|m=video 9 RTP/AVPF 96 97|c=IN IP4 0.0.0.0|a=mid:v|a=rtcp-mux|a=rtpmap:96 VP8/90000|a=rtpmap:97 rtx/90000|a=fmtp:97 apt=96"
}

func bundledCall(t *testing.T) *call {
	t.Helper()
	return newCall(t).exchange(bundledAt("192.0.2.1", "5004"), bundledAt("192.0.2.2", "6004"))
}

func TestPacketsAreMatchedByCandidate(t *testing.T) {
	c := bundledCall(t)
	assert.ElementsMatch(t, []netip.AddrPort{alice, bob}, c.Addresses())
	three(0, 160, "+160")(c)
	three(8, 160, "+160")(c)
	assert.Equal(t, []string{"rtp-payload-type"}, c.broken())

	c.to = carol
	assert.False(t, c.send(0, 0, "+160"))
}

func TestLayersAndRepairsRaiseNoAlarm(t *testing.T) {
	const start, rest = "10 01 +20", "00 +20" // RFC 7741 §4.2
	c := bundledCall(t)
	var sequences [4]uint16
	send := func(ssrc int, payloadType byte, timestamp int, payload string) {
		c.ssrc, c.sequence = uint32(ssrc), sequences[ssrc]
		assert.True(t, c.send(payloadType, timestamp, payload))
		sequences[ssrc]++
	}
	const step = 7 * 1800 // seven packets, 20 ms apart
	for picture := range 100 {
		for layer := range 3 {
			send(layer, 96, layer<<20+picture*step, start)
			send(layer, 96|marked, layer<<20+picture*step, rest)
		}
		send(3, 97, picture%5*step, "0001 "+rest)
	}
	assert.Empty(t, c.broken())
}
