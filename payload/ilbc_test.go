package payload_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

var _ = addCases(
	formatCase{name: "iLBC 20", flow: flowOf(format(97, "iLBC;mode=20", 40*ms)), frame: randomFrame(38)},
	formatCase{name: "iLBC 30", flow: flowOf(format(97, "iLBC", 0)), frame: randomFrame(50)},
)

func TestILBCModeSetsSizeAndTime(t *testing.T) {
	short, long := flowOf(format(97, "iLBC;mode=20", 60*ms)), flowOf(format(97, "iLBC", 60*ms))
	require.Equal(t, "0@0:97/114 1@480:97/38", headers(sendAll(t, newTx(t, short), numbered(4, 38)...)))
	require.Equal(t, "0@0:97/100 1@480:97/50", headers(sendAll(t, newTx(t, long), numbered(3, 50)...)))
	_, err := newTx(t, long).Packetize(media(1, 38))
	requireRefusal(t, err, payload.ErrMalformed, "RFC 3952 §3.2")
	_, err = newRx(t, short).Depacketize(packet(97, 0, 0, fill(1, 50)))
	requireRefusal(t, err, payload.ErrMalformed, "RFC 3952 §3.2")
}
