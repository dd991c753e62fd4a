package capture_test

import (
	"encoding/binary"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	ct "github.com/sdpneg/sdpneg/internal/capture/capturetest"
)

// rawPcap is a file of one raw IP frame, taken 7 ticks after second 1.
func rawPcap(order binary.AppendByteOrder, magic, link uint32, frame []byte, length int) []byte {
	file := order.AppendUint16(order.AppendUint16(order.AppendUint32(nil, magic), 2), 4)
	for _, field := range []uint32{0, 0, 10, link, 1, 7, uint32(len(frame)), uint32(length)} {
		file = order.AppendUint32(file, field)
	}
	return append(file, frame...)
}

func TestPcapHeaders(t *testing.T) {
	const rawWithChecksumBits = 0x24000000 | 101
	frame := ct.UDP(alice, bob, []byte("ping"))
	for _, order := range []binary.AppendByteOrder{binary.BigEndian, binary.LittleEndian} {
		for magic, nanoseconds := range map[uint32]int64{0xa1b2c3d4: 7000, 0xa1b23c4d: 7} {
			for _, length := range []int{len(frame), len(frame) - 4, 0} { // some writers understate it
				packets, stats := read(t, rawPcap(order, magic, rawWithChecksumBits, frame, length))
				require.Len(t, packets, 1)
				require.Equal(t, "ping", string(packets[0].Payload))
				require.Equal(t, time.Unix(1, nanoseconds).UTC(), packets[0].Time)
				require.Zero(t, stats.Cut)
			}
		}
	}
}

func TestDatagramWithoutLengthCanBeCut(t *testing.T) {
	frame := ct.UDP(alice6, bob6, []byte("ping"))
	frame[44], frame[45] = 0, 0
	for _, missing := range []int{0, 2} {
		packets, _ := read(t, rawPcap(binary.BigEndian, 0xa1b2c3d4, 101, frame[:len(frame)-missing], len(frame)))
		require.Len(t, packets, 1)
		require.Equal(t, missing > 0, packets[0].Cut)
	}
}
