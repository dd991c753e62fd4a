package mediacheck

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"net/netip"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/negotiate"
)

var (
	alice = netip.MustParseAddrPort("192.0.2.1:5004")
	bob   = netip.MustParseAddrPort("192.0.2.2:6004")
	carol = netip.MustParseAddrPort("192.0.2.3:7004")
)

// describe takes an m= line from its formats on, and further lines after "|".
func describe(t testing.TB, at netip.AddrPort, media string) *negotiate.Description {
	t.Helper()
	if !strings.Contains(media, "m=") {
		media = fmt.Sprintf("m=audio %d RTP/AVP %s", at.Port(), media)
	}
	text := fmt.Sprintf("v=0|o=- 1 1 IN IP4 %[1]s|s=-|c=IN IP4 %[1]s|t=0 0|%s|", at.Addr(), media)
	d, err := negotiate.Parse([]byte(strings.ReplaceAll(text, "|", "\r\n")))
	require.NoError(t, err)
	return d
}

// A call has Alice offer and, unless it is turned round, send a packet every 20 ms.
type call struct {
	*Watcher
	t        testing.TB
	now      time.Time
	from, to netip.AddrPort
	number   int
	sequence uint16
	ssrc     uint32
	cut      bool
}

func newCall(t testing.TB) *call {
	return &call{Watcher: New(nil), t: t, now: time.Unix(1, 0), from: alice, to: bob, sequence: 65534}
}

func (c *call) exchange(offer, answer string) *call {
	c.Offered(c.now, 0, describe(c.t, alice, offer))
	return c.answer(offer, bob, answer)
}

func (c *call) answer(offer string, at netip.AddrPort, answer string) *call {
	a, err := negotiate.Explain(describe(c.t, alice, offer), describe(c.t, at, answer), nil)
	require.NoError(c.t, err)
	c.Agreed(c.now, 0, a)
	return c
}

func (c *call) wait(d time.Duration) { c.now = c.now.Add(d) }

// octets reads hex, in which "+N" is N zeros.
func octets(text string) (data []byte) {
	for field := range strings.FieldsSeq(text) {
		more, _ := hex.DecodeString(field)
		if field[0] == '+' {
			n, _ := strconv.Atoi(field)
			more = make([]byte, n)
		}
		data = append(data, more...)
	}
	return data
}

func (c *call) raw(data []byte) bool {
	c.number++
	c.wait(20 * time.Millisecond)
	return c.Packet(Packet{Number: c.number, Time: c.now, From: c.from, To: c.to, Data: data, Cut: c.cut})
}

const marked = 0x80

func (c *call) send(payloadType byte, timestamp int, payload string) bool {
	c.sequence++
	data := binary.BigEndian.AppendUint16([]byte{0x80, payloadType}, c.sequence)
	data = binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(data, uint32(timestamp)), c.ssrc)
	return c.raw(append(data, octets(payload)...))
}

type traffic func(*call)

func run(count int, payloadType byte, step int, payload string) traffic {
	return func(c *call) {
		for i := range count {
			require.True(c.t, c.send(payloadType, i*step, payload))
		}
	}
}

func three(payloadType byte, step int, payload string) traffic {
	return run(3, payloadType, step, payload)
}

func (c *call) broken() (ids []string) {
	for _, f := range c.End() {
		ids = append(ids, f.Rule.ID)
	}
	return ids
}
