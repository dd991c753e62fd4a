package payload_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

func TestZeroPacketizer(t *testing.T) {
	var tx payload.Packetizer
	_, err := tx.Update(flowOf(pcmu))
	require.ErrorContains(t, err, "NewPacketizer")
	_, err = tx.Packetize(media(1, 160))
	require.ErrorIs(t, err, payload.ErrNotSending)
	_, err = tx.Retransmit(packet(0, 0, 0))
	require.ErrorIs(t, err, payload.ErrNotSending)
	_, err = tx.Use(0)
	require.ErrorIs(t, err, payload.ErrUnknownPayloadType)
	require.ErrorIs(t, tx.SetRedundancy(1), payload.ErrNotSending)
	require.ErrorIs(t, tx.SendEvent(payload.TelephoneEvent{}), payload.ErrNotSending)
	require.Empty(t, orExit(tx.Skip(ms)))
	require.Empty(t, tx.Flush())
}

func TestZeroDepacketizer(t *testing.T) {
	var rx payload.Depacketizer
	require.ErrorContains(t, rx.Update(flowOf(pcmu)), "NewDepacketizer")
	_, err := rx.Depacketize(packet(0, 0, 0, fill(1, 160)))
	require.ErrorContains(t, err, "NewDepacketizer")
	require.Empty(t, rx.Flush())
}

func TestZeroPayloader(t *testing.T) {
	var p payload.Payloader
	require.Nil(t, p.Payload(1200, fill(1, 160)))
	require.ErrorContains(t, p.Err(), "NewPayloader")
}

func TestZeroCodecs(t *testing.T) {
	flow := flowOf(pcmu)
	flow.Codecs = new(payload.Codecs)
	_, err := flow.Codecs.With()
	require.ErrorContains(t, err, "Builtin")
	require.Nil(t, flow.Codecs.Types())
	require.False(t, flow.Codecs.Packetizes("rtx"))
	_, err = payload.NewPacketizer(flow)
	require.ErrorIs(t, err, payload.ErrNoPacketizer)
}

func TestNilIsTheDefault(t *testing.T) {
	var codecs *payload.Codecs
	require.Same(t, payload.Builtin().Types(), codecs.Types())
	require.True(t, orExit(codecs.With()).Packetizes("RTX"))
	_, err := payload.NewPacketizer(flowOf(pcmu), payload.Random(nil))
	require.NoError(t, err)
}

func TestTimePassesBeforeTheFirstFormat(t *testing.T) {
	tx := newTx(t, payload.Flow{})
	orExit(tx.Skip(30 * ms))
	orExit(tx.Update(flowOf(pcmu)))
	send(t, tx, media(1, 160))
	require.Equal(t, 50*ms, tx.Elapsed())
}
