package payload_test

import (
	"testing"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

// decorate adds all that a host may add to a packet.
func decorate(t *testing.T, p *rtp.Packet) {
	t.Helper()
	require.NoError(t, p.SetExtension(1, []byte{7}))
	p.CSRC, p.Padding, p.Header.PaddingSize = []uint32{9}, true, 4
}

func overTheWire(t *testing.T, p *rtp.Packet) *rtp.Packet {
	t.Helper()
	var got rtp.Packet
	require.NoError(t, got.Unmarshal(orExit(p.Marshal())))
	return &got
}

func TestWhatAHostAddsStaysInItsPacket(t *testing.T) {
	tx := newTx(t, flowOf(pcmu))
	first := orExit(tx.Packetize(media(1, 160)))[0]
	decorate(t, first)
	frames := receive(t, newRx(t, flowOf(pcmu)), overTheWire(t, first))
	require.Equal(t, fill(1, 160), frames[0].Data)

	want := append([]byte{0x80, 0, 0, 1, 0, 0, 0, 160, 0xAB, 0xCD, 0x12, 0x34}, fill(2, 160)...) // RFC 3550 §5.1
	require.Equal(t, want, orExit(orExit(tx.Packetize(media(2, 160)))[0].Marshal()))
}

// RFC 4588 §4: extensions and CSRCs are repeated, and padding is removed.
func TestRetransmissionOfADecoratedPacket(t *testing.T) {
	sent := packet(96, 5, 0, fill(1, 3))
	decorate(t, sent)
	tx := newTx(t, flowOf(format(96, "VP8", 0), rtxFormat(97, 96)))
	got := overTheWire(t, orExit(tx.Retransmit(overTheWire(t, sent))))
	require.Equal(t, []byte{0, 5, 1, 1, 1}, got.Payload)
	require.Equal(t, []byte{7}, got.GetExtension(1))
	require.Equal(t, []uint32{9}, got.CSRC)
	require.False(t, got.Padding)
}

// pion does not check the version, and a ZRTP header then reads as PCMU.
func TestOnlyVersion2IsRTP(t *testing.T) {
	var other rtp.Packet
	require.NoError(t, other.Unmarshal(append([]byte("\x10\x00\x00\x01ZRTP\x00\x00\x00\x07\x50\x5a\x00\x01Ping"), fill(9, 4)...)))
	rx := newRx(t, flowOf(pcmu))
	_, err := rx.Depacketize(&other)
	requireRefusal(t, err, payload.ErrMalformed, "RFC 3550 §A.1")
	require.Equal(t, payload.Stats{Packets: 1, Refused: 1}, rx.Stats())
}
