package payload_test

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// RFC 4588 §4 puts two octets before the original payload.
func TestRetransmittedAudioFitsTheMTU(t *testing.T) {
	audio := format(0, "PCMU/8000", 20*ms)
	audio.MaxPayload = 160
	flow := flowOf(audio, rtxFormat(97, 0))
	tx := newTx(t, flow)
	orExit(tx.Update(flow))
	orExit(tx.Use(0))
	require.Equal(t, 158, tx.Format().MaxPayload)
	require.Len(t, orExit(tx.Retransmit(send(t, tx, media(1, 160))[0])).Payload, 160)

	require.Len(t, send(t, newTx(t, flowOf(audio)), media(1, 160))[0].Payload, 160, "without rtx")
}

func TestRetransmittedREDFitsTheMTU(t *testing.T) {
	for room, fits := range map[int]bool{326: false, 327: true} { // two blocks of 160, and headers of 4 and 1
		audio := format(0, "PCMU/8000", 20*ms)
		audio.MaxPayload = room
		tx := newTx(t, flowOf(audio, format(98, "red/8000", 0), rtxFormat(99, 98)))
		require.Equal(t, fits, tx.SetRedundancy(1) == nil, room)
	}
}
