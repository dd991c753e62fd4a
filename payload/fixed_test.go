package payload_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

var (
	pcmu  = format(0, "PCMU", 0)
	pcma  = format(8, "PCMA", 0)
	g7221 = format(101, "G7221/32000;bitrate=48000", 40*ms)
)

var _ = addCases(
	formatCase{name: "PCMU", flow: flowOf(pcmu), frame: randomFrame(160)},
	formatCase{name: "PCMA 30 ms", flow: flowOf(format(8, "PCMA", 30*ms)), frame: randomFrame(240)},
	formatCase{name: "G7221", flow: flowOf(g7221), frame: randomFrame(120)},
	formatCase{name: "G7221 16400", flow: flowOf(format(96, "G7221/16000;bitrate=16400", 0)), frame: randomFrame(41)},
)

func TestSamplesAreCutAtThePacketTime(t *testing.T) {
	packets := sendAll(t, newTx(t, flowOf(pcmu)), media(1, 100), media(2, 400), media(3, 1))
	require.Equal(t, "0@0:0/160 1@160:0/160 2@320:0/160 3@480:0/21", headers(packets))
	require.Equal(t, slices.Concat(fill(1, 100), fill(2, 60)), packets[0].Payload)
	require.Equal(t, slices.Concat(fill(2, 20), fill(3, 1)), packets[3].Payload)
}

func TestFixedFormatsKeepTheirLimits(t *testing.T) {
	f := format(0, "PCMU", 60*ms)
	f.MaxPacketTime, f.MaxBitrate = 30*ms, 48000 // as b=AS:64 leaves; a fixed rate is sent anyway
	require.Equal(t, "0@0:0/240 1@240:0/240", headers(send(t, newTx(t, flowOf(f)), media(1, 480))))

	f = g7221
	f.MaxPayload = 239
	require.Equal(t, "0@0:101/120 1@640:101/120", headers(send(t, newTx(t, flowOf(f)), media(1, 240))))
	f.MaxPayload = 119
	_, err := payload.NewPacketizer(flowOf(f))
	require.ErrorIs(t, err, payload.ErrLimit)
}

func TestStereoSamplesStayTogether(t *testing.T) {
	f := pcmu
	f.Channels = 2
	tx := newTx(t, flowOf(f))
	_, err := tx.Packetize(media(1, 3))
	requireRefusal(t, err, payload.ErrMalformed, "RFC 3551 §4.3")
	require.Equal(t, "0@0:0/320 1@160:0/320", headers(send(t, tx, media(1, 640))))
}

func TestG7221(t *testing.T) {
	tx, rx := newTx(t, flowOf(g7221)), newRx(t, flowOf(g7221))
	packets := sendAll(t, tx, media(1, 120), media(2, 120), payload.Frame{Data: fill(3, 120), Gap: 20 * ms})
	require.Equal(t, "0@0:101/240 1@1920:101/120", headers(packets), "the marker is always 0")
	require.Equal(t, "1 2 (20ms) *3", sketch(receive(t, rx, packets...)))

	_, err := tx.Packetize(media(1, 80))
	requireRefusal(t, err, payload.ErrMalformed, "RFC 5577 §3.3")
	_, err = rx.Depacketize(packet(101, 2, 2560, fill(1, 121)))
	requireRefusal(t, err, payload.ErrMalformed, "RFC 5577 §3.3")

	noBitrate := g7221
	noBitrate.Params = pcmu.Params
	_, err = payload.NewPacketizer(flowOf(noBitrate))
	requireRefusal(t, err, payload.ErrMalformed, "RFC 5577 §3.2")
	_, err = payload.NewDepacketizer(flowOf(noBitrate))
	requireRefusal(t, err, payload.ErrMalformed, "RFC 5577 §3.2")
}
