package mediacheck

import (
	"encoding/binary"
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestARepeatedFaultIsCountedWithoutDuplicates(t *testing.T) {
	c := newCall(t).exchange("0", "0")
	c.send(0, 0, "+160")
	for i := range 5 {
		c.send(8, 160*i, "+160")
		c.sequence--
		assert.True(t, c.send(8, 160*i, "+160"))
	}
	faults := c.End()
	require.Len(t, faults, 1)
	assert.Equal(t, Fault{Finding: faults[0].Finding, Side: 0, From: alice, Packet: 2, Count: 5}, faults[0])
}

func TestOtherProtocolsAreNotMatched(t *testing.T) {
	c := newCall(t).exchange("0", "0")
	assert.Equal(t, []netip.AddrPort{alice, bob}, c.Addresses())
	for _, data := range []string{"", "0d0a", "00010000 2112a442 +12", "16fefd +20", "10000001 5a525450 +20", "80c80006 +24", "81cd0003 +12", "8014 +10"} {
		assert.False(t, c.raw(octets(data)), data)
	}
	c.to = carol
	assert.False(t, c.send(8, 0, "+160"))
	assert.Empty(t, c.End())
}

func TestMediaBeforeTheAnswer(t *testing.T) {
	c := newCall(t)
	c.Offered(c.now, 0, describe(t, alice, "0 8"))
	assert.Equal(t, []netip.AddrPort{alice}, c.Addresses())
	fromBob(three(8, 160, "+160"))(c)
	c.answer("0 8", bob, "0").send(8, 480, "+160")
	assert.Empty(t, c.End())
}

func TestAroundAReOffer(t *testing.T) {
	for answer, want := range map[string]string{"8": "rtp-payload-type", "0|a=inactive": "rtp-direction", "0|a=maxptime:10": "rtp-maxptime"} {
		c := newCall(t).exchange("0", "0").exchange("0 8", answer)
		run(90, 0, 160, "+160")(c)
		assert.Empty(t, c.End(), answer)
		c.wait(time.Second)
		c.send(0, 0, "+160")
		assert.Equal(t, []string{want}, c.broken())
	}
}

func TestARefusedOfferChangesNothing(t *testing.T) {
	c := newCall(t).exchange("0", "0")
	c.Offered(c.now, 0, describe(t, alice, "8"))
	c.Refused(c.now)
	fromBob(three(0, 160, "+160"))(c)
	assert.Empty(t, c.End())
	c.send(8, 0, "+160")
	assert.Equal(t, []string{"rtp-payload-type"}, c.broken())
}

func TestUnreadablePayloadsHaveOnlyTheirHeadersJudged(t *testing.T) {
	for name, c := range map[string]*call{
		"SAVP":       newCall(t).exchange("m=audio 5004 RTP/SAVP 3", "m=audio 6004 RTP/SAVP 3"),
		"crypto":     newCall(t).exchange("3|a=crypto:1 X inline:QUFB", "3|a=crypto:1 X inline:QkJC"),
		"DTLS":       newCall(t).exchange("3|a=fingerprint:sha-256 AA", "3|a=fingerprint:sha-256 BB"),
		"ZRTP":       fixture{offer: "3"}.play(t, datagram("10000001 5a525450 +20")),
		"cut":        fixture{offer: "3"}.play(t, func(c *call) { c.cut = true }),
		"relay only": fixture{offer: "3|a=rtpmap:3 X-CODEC/8000"}.play(t, silent),
	} {
		three(3, 160, "+43")(c)
		c.send(8, 0, "+160")
		assert.Equal(t, []string{"rtp-payload-type"}, c.broken(), name)
	}
}

// RFC 8643 §3.2: an answer without keys settles on plain RTP.
func TestPayloadsAreJudgedWhenOfferedKeysAreDeclined(t *testing.T) {
	plain, declined := newCall(t).exchange("3", "3"), newCall(t).exchange("3|a=crypto:1 X inline:QUFB", "3")
	three(3, 160, "+43")(plain)
	three(3, 160, "+43")(declined)
	want := plain.broken()
	assert.NotEmpty(t, want)
	assert.Equal(t, want, declined.broken())
}

func TestLossReorderingAndASecondSource(t *testing.T) {
	c := newCall(t).exchange(withG719+"|a=fmtp:97 max-red=20", withG719+"|a=fmtp:97 CBR=64000|a=maxptime:40")
	for _, n := range []int{0, 1, 3, 2, 4, 4, 9, 11, 13, 12, 14} {
		for c.ssrc = range uint32(2) {
			c.sequence = uint16(n)
			c.send(97, 960*n+int(c.ssrc)*77, "a0014001 +240")
		}
	}
	c.from = carol
	c.send(8, 0, "+160")
	assert.Empty(t, c.End())
}

func TestSilenceIsNotAWrongClock(t *testing.T) {
	c := newCall(t).exchange("0", "0")
	for i := range 400 {
		c.send(marked, 320*i, "+160")
		c.wait(20 * time.Millisecond)
	}
	assert.Empty(t, c.End())
}

func TestForksShareTheOfferersAddress(t *testing.T) {
	first := newCall(t)
	first.Offered(first.now, 0, describe(t, alice, "0 8"))
	second := newCall(t)
	second.Watcher = first.Fork()
	first.answer("0 8", bob, "0")
	second.answer("0 8", carol, "8")
	for _, c := range []*call{first, second} {
		c.wait(time.Minute)
		c.from, c.to = carol, alice
		three(8, 160, "+160")(c)
		c.from = bob
		three(18, 160, "+20")(c)
	}
	faults := first.End()
	require.Len(t, faults, 1)
	assert.Equal(t, bob, faults[0].From)
	assert.Empty(t, second.End())
}

func TestBundledStreams(t *testing.T) {
	const offer = "a=group:BUNDLE a v|m=audio 5004 RTP/AVP 0|a=mid:a|m=video 5006 RTP/AVP 31|a=mid:v"
	c := newCall(t).exchange(offer, "a=group:BUNDLE a v|m=audio 6004 RTP/AVP 0|a=mid:a|m=video 6004 RTP/AVP 31|a=mid:v")
	both := func(c *call) {
		three(0, 160, "+160")(c)
		three(31, 3000, "+99")(c)
	}
	both(c)
	fromBob(both)(c)
	assert.Empty(t, c.End())
	c.send(8, 0, "+160")
	assert.Equal(t, []string{"rtp-payload-type"}, c.broken())
}

// steady returns a function that sends the next packet of a stream with redundancy.
func steady(t testing.TB, payloadType string) (*call, func()) {
	c := newCall(t).exchange(withG719, withG719)
	data, n := octets("80"+payloadType+" +10 2002 +160"), uint32(0)
	return c, func() {
		n++
		binary.BigEndian.PutUint16(data[2:], uint16(n))
		binary.BigEndian.PutUint32(data[4:], 960*n)
		c.raw(data)
	}
}

func TestAPacketAllocatesNothing(t *testing.T) {
	for payloadType, faults := range map[string]int{"61": 0, "08": 1} {
		c, next := steady(t, payloadType)
		assert.Zero(t, testing.AllocsPerRun(500, next))
		assert.Len(t, c.End(), faults)
	}
}

func BenchmarkPacket(b *testing.B) {
	_, next := steady(b, "61")
	for b.Loop() {
		next()
	}
}
