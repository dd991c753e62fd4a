package payload_test

import (
	"slices"
	"testing"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

var gsmHR = format(97, "GSM-HR-08", 60*ms)

var _ = addCases(
	formatCase{name: "GSM-HR", flow: flowOf(gsmHR), frame: randomFrame(14)},
	formatCase{name: "GSM-HR redundant", flow: flowOf(format(97, "GSM-HR-08;max-red=40", 0)), frame: randomFrame(14), setup: withCopies(2), covers: 2},
)

func gsmHRSID() payload.Frame {
	return payload.Frame{Kind: payload.SID, Data: slices.Concat(fill(0, 4), []byte{0x7f}, fill(0xff, 9))}
}

func TestGSMHRExamplesOfRFC5993(t *testing.T) {
	for _, c := range []struct {
		name   string
		middle payload.Frame
		toc    []byte
	}{
		{"6.1", media(2, 14), []byte{0b1_000_0000, 0b1_000_0000, 0b0_000_0000}},
		{"6.2", payload.Frame{Kind: payload.NoData}, []byte{0b1_000_0000, 0b1_111_0000, 0b0_000_0000}},
	} {
		t.Run(c.name, func(t *testing.T) {
			frames := []payload.Frame{media(1, 14), c.middle, media(3, 14)}
			for i := range frames {
				frames[i].Timestamp, frames[i].Duration, frames[i].PayloadType = uint32(i)*160, 20*ms, 97
			}
			want := packet(97, 0, 0, c.toc, fill(1, 14), c.middle.Data, fill(3, 14))
			require.Equal(t, []*rtp.Packet{want}, send(t, newTx(t, flowOf(gsmHR)), frames...))
			require.Equal(t, frames, receive(t, newRx(t, flowOf(gsmHR)), want))
		})
	}
}

func TestGSMHRSendsSIDEvery160ms(t *testing.T) {
	frames := slices.Concat(numbered(1, 14), slices.Repeat([]payload.Frame{gsmHRSID()}, 18), []payload.Frame{media(2, 14)})
	packets := sendAll(t, newTx(t, flowOf(gsmHR)), frames...)
	require.Equal(t, "0@0:97/30 1@1440:97/15 2@2720:97/15 *3@3040:97/15", headers(packets))
	require.Equal(t, byte(0b0_010_0000), packets[1].Payload[0])
	require.Equal(t, "1 SID (140ms) SID (140ms) SID (20ms) *2", sketch(receive(t, newRx(t, flowOf(gsmHR)), packets...)))

	packets = sendAll(t, newTx(t, flowOf(gsmHR), payload.SIDInterval(0)), frames...)
	require.Len(t, receive(t, newRx(t, flowOf(gsmHR)), packets...), len(frames))
}

func TestGSMHRSendsNoPacketOfOnlyNoData(t *testing.T) {
	tx := newTx(t, flowOf(format(97, "GSM-HR-08", 0)))
	require.Equal(t, "0@0:97/15 1@320:97/15", headers(send(t, tx, media(1, 14), payload.Frame{Kind: payload.Lost}, media(3, 14))))
}

func TestGSMHRRefusals(t *testing.T) {
	tx := newTx(t, flowOf(gsmHR))
	_, err := tx.Packetize(media(1, 15))
	requireRefusal(t, err, payload.ErrMalformed, "RFC 5993 §5.2")
	for _, octet := range []int{4, 13} {
		sid := gsmHRSID()
		sid.Data[octet] &^= 0x40
		_, err = tx.Packetize(sid)
		requireRefusal(t, err, payload.ErrMalformed, "RFC 5993 §5.2.2")
	}

	rx := newRx(t, flowOf(gsmHR))
	for cite, payloads := range map[string][][]byte{
		"RFC 5993 §5.2":   {{0x10}, {0x60}, {0xf0}},
		"RFC 5993 §5.3.3": {fill(0, 14), fill(0, 16), {0x70, 0}},
	} {
		for _, data := range payloads {
			_, err = rx.Depacketize(packet(97, 0, 0, data))
			requireRefusal(t, err, payload.ErrMalformed, cite)
		}
	}
	_, err = rx.Depacketize(packet(97, 0, 0, fill(0xf0, 255), []byte{0x70}))
	require.ErrorIs(t, err, payload.ErrLimit)
	require.Equal(t, "1", sketch(receive(t, rx, packet(97, 0, 0, []byte{0x0f}, fill(1, 14)))), "reserved bits are ignored")
}
