package payload_test

import (
	"bytes"
	"io"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

var relayOnly = format(31, "H261", 0)

func TestStartValuesAreRandom(t *testing.T) {
	flow := payload.Flow{Formats: []payload.Format{pcmu}}
	tx, err := payload.NewPacketizer(flow, payload.Random(bytes.NewReader([]byte{0, 0, 0, 1, 0, 2, 0, 0, 0, 3})))
	require.NoError(t, err)
	require.EqualValues(t, 1, tx.SSRC())
	require.Equal(t, "2@3:0/160", headers(send(t, tx, media(1, 160))))

	_, err = payload.NewPacketizer(flow, payload.Random(bytes.NewReader(nil)))
	require.ErrorIs(t, err, io.EOF)
}

func TestMarkerFollowsSilenceOnly(t *testing.T) {
	tx := newTx(t, flowOf(pcmu))
	require.Equal(t, "0@0:0/160", headers(send(t, tx, media(1, 200))))
	packets, err := tx.Skip(100 * ms)
	require.NoError(t, err)
	require.Equal(t, "1@160:0/40", headers(packets))
	require.Equal(t, "*2@1000:0/160 3@1160:0/160", headers(send(t, tx, media(1, 320))))
	require.Equal(t, "4@1480:0/160", headers(send(t, tx, payload.Frame{Kind: payload.Lost}, media(1, 160))))
}

func TestTimeCannotTurnBack(t *testing.T) {
	tx := newTx(t, flowOf(pcmu))
	_, err := tx.Skip(-ms)
	require.ErrorIs(t, err, payload.ErrMalformed)
	_, err = tx.Packetize(payload.Frame{Data: fill(1, 160), Gap: -ms})
	require.ErrorIs(t, err, payload.ErrMalformed)
}

func TestUseAndUpdateKeepTheStream(t *testing.T) {
	tx := newTx(t, flowOf(relayOnly, pcmu, pcma))
	require.Empty(t, send(t, tx, media(1, 80)))

	_, err := tx.Use(9)
	require.ErrorIs(t, err, payload.ErrUnknownPayloadType)
	_, err = tx.Use(31)
	require.ErrorIs(t, err, payload.ErrNoPacketizer)
	_, err = tx.Update(flowOf(relayOnly))
	require.ErrorIs(t, err, payload.ErrNoPacketizer)

	packets, err := tx.Use(8)
	require.NoError(t, err)
	require.Equal(t, "0@0:0/80", headers(packets))
	require.Empty(t, send(t, tx, media(1, 80)))

	packets, err = tx.Update(payload.Flow{Formats: []payload.Format{pcmu, pcma}})
	require.NoError(t, err)
	require.Equal(t, "1@80:8/80", headers(packets))
	require.Equal(t, "PCMA", tx.Format().Name, "the host's choice stays")
	require.EqualValues(t, testSSRC, tx.SSRC())

	_, err = tx.Update(payload.Flow{Formats: []payload.Format{g7221}, SSRC: 7})
	require.NoError(t, err)
	packets = send(t, tx, media(1, 240))
	require.Equal(t, "2@160:101/240", headers(packets))
	require.EqualValues(t, 7, packets[0].SSRC)
}

func TestHold(t *testing.T) {
	tx := newTx(t, flowOf(pcmu))
	send(t, tx, media(1, 80))
	packets, err := tx.Update(payload.Flow{})
	require.NoError(t, err)
	require.Equal(t, "0@0:0/80", headers(packets))

	_, err = tx.Packetize(media(1, 160))
	require.EqualError(t, err, "payload: not sending: the flow has no formats (RFC 3264 §8.4)")
	require.ErrorIs(t, tx.SetRedundancy(1), payload.ErrNotSending)
	require.Empty(t, tx.Format().Name)
	require.Empty(t, tx.Flush())
	_, err = tx.Skip(1000 * ms)
	require.NoError(t, err)

	_, err = tx.Update(flowOf(pcmu))
	require.NoError(t, err)
	require.Equal(t, "*1@8080:0/160", headers(send(t, tx, media(1, 160))))
}

func TestRedundancyFollowsANewLimit(t *testing.T) {
	tx := newTx(t, flowOf(g719("", 0)))
	require.NoError(t, tx.SetRedundancy(3))
	for params, want := range map[string]int{";max-red=20": 1, ";max-red=0": 0, ";max-red=500": 3} {
		_, err := tx.Update(flowOf(g719(params, 0)))
		require.NoError(t, err)
		require.Equal(t, want, tx.Redundancy())
		packets := send(t, tx, numbered(5, 80)...)
		require.Len(t, unpack(t, g719("", 0), packets[4]), want+1)
	}
}

func TestTheHostMayChangeAPacket(t *testing.T) {
	tx := newTx(t, flowOf(pcmu))
	packets, err := tx.Packetize(media(1, 160))
	require.NoError(t, err)
	own := fill(9, 160)
	packets[0].Payload = own
	require.NoError(t, packets[0].SetExtension(1, []byte{1}))

	require.Equal(t, packet(0, 1, 160, fill(2, 160)), send(t, tx, media(2, 160))[0])
	require.Equal(t, fill(9, 160), own)
}

func TestAFormatNeedsAClock(t *testing.T) {
	f := pcmu
	f.ClockRate = 0
	_, err := payload.NewPacketizer(flowOf(f))
	require.ErrorIs(t, err, payload.ErrMalformed)
}
