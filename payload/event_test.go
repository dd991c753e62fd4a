package payload_test

import (
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
)

var (
	eventFormat = format(101, "telephone-event/8000", 0)
	eventFlow   = flowOf(pcmu, eventFormat)
)

func eventsIn(frames []payload.Frame) (events []payload.TelephoneEvent, audio []payload.Frame) {
	for _, f := range frames {
		if e, ok := f.TelephoneEvent(); ok {
			events = append(events, e)
		} else {
			audio = append(audio, f)
		}
	}
	return events, audio
}

// eventReports writes each event packet as timestamp:payload, with "*" for the marker.
func eventReports(packets []*rtp.Packet) (all []string) {
	for _, p := range packets {
		if p.PayloadType == eventFormat.PayloadType {
			all = append(all, fmt.Sprintf("%s%d:%x", map[bool]string{true: "*"}[p.Marker], p.Timestamp, p.Payload))
		}
	}
	return all
}

func eventSkip(t *testing.T, tx *payload.Packetizer, d time.Duration) []*rtp.Packet {
	t.Helper()
	packets, err := tx.Skip(d)
	require.NoError(t, err)
	return clonePackets(packets)
}

func eventKey(code uint8, d time.Duration) payload.TelephoneEvent {
	return payload.TelephoneEvent{Code: code, Volume: 10, Duration: d}
}

func TestEventKeepsStepWithAudio(t *testing.T) {
	tx := newTx(t, eventFlow)
	require.NoError(t, tx.SendEvent(eventKey(5, 50*ms)))
	require.NoError(t, tx.SendEvent(eventKey(11, 20*ms)))
	packets := send(t, tx, numbered(9, 160)...)
	require.Equal(t, "0@0:0/160 *1@0:101/4 2@160:0/160 3@0:101/4", headers(packets[:4]))
	require.Equal(t, []string{
		"*0:050a00a0", "0:050a0140", "0:058a0190", "0:058a0190", "0:058a0190",
		"*800:0b8a00a0", "800:0b8a00a0", "800:0b8a00a0",
	}, eventReports(packets))
	require.Equal(t, "1 2 3 event 4 5 6 event 7 8 9", sketch(receive(t, newRx(t, eventFlow), packets...)))
}

func TestEventFromBaresip(t *testing.T) {
	var packets []*rtp.Packet
	for i, report := range []string{
		"050a00a0", "050a0140", "050a01e0", "050a0280", "050a0320", "050a03c0",
		"050a0460", "050a0500", "050a05a0", "058a05a0", "058a05a0", "058a05a0",
	} {
		data, err := hex.DecodeString(report)
		require.NoError(t, err)
		packets = append(packets, packet(101, 17914+2*uint16(i), 56531, data))
	}
	packets[0].Marker = true
	frames := receive(t, newRx(t, eventFlow), packets...)
	events, _ := eventsIn(frames)
	require.Equal(t, []payload.TelephoneEvent{eventKey(5, 180*ms)}, events)

	tx := newTx(t, eventFlow)
	relayed := append(send(t, tx, frames...), eventSkip(t, tx, time.Second)...)
	events, _ = eventsIn(receive(t, newRx(t, eventFlow), relayed...))
	require.Equal(t, []payload.TelephoneEvent{eventKey(5, 180*ms)}, events)
}

func TestEventSegmentsOnAnotherClock(t *testing.T) {
	flow := flowOf(g719("", 0), eventFormat)
	tx := newTx(t, flow)
	require.NoError(t, tx.SendEvent(eventKey(1, 10*time.Second)))
	packets := eventSkip(t, tx, 11*time.Second)
	// 0xFFFF ticks at 8 kHz are 393210 at 48 kHz, and leave 14465 of 80000.
	reports := eventReports(packets)
	require.Equal(t, []string{"0:010affa0", "0:010affff", "393210:010a0041", "0:010affff", "393210:010a00e1", "0:010affff"}, reports[408:414])
	require.Equal(t, slices.Repeat([]string{"393210:018a3881"}, 3), reports[len(reports)-3:])
	for _, arrived := range [][]*rtp.Packet{packets, slices.Concat(packets[:405], packets[420:])} {
		events, _ := eventsIn(receive(t, newRx(t, flow), arrived...))
		require.Equal(t, []payload.TelephoneEvent{eventKey(1, 10*time.Second)}, events)
	}
}

func TestEventComesOnceWhateverHappens(t *testing.T) {
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 1))
		tx := newTx(t, eventFlow, payload.StartAt(65530, 1<<32-900))
		packets := send(t, tx, numbered(3, 160)...)
		for _, code := range []uint8{7, 7, 3} {
			require.NoError(t, tx.SendEvent(eventKey(code, 100*ms)))
		}
		if seed%2 == 0 {
			packets = append(packets, eventSkip(t, tx, 420*ms)...)
		}
		packets = append(packets, send(t, tx, numbered(40, 160)...)...)
		_, wantAudio := eventsIn(receiveAll(t, newRx(t, eventFlow), packets...))

		var arrived []*rtp.Packet
		var want []uint8
		heard := map[uint32]bool{}
		for _, p := range packets {
			if p.PayloadType == 101 && r.IntN(2) == 0 && p.SequenceNumber != 3 { // the first key's last packet stays
				continue
			}
			if p.PayloadType == 101 && !heard[p.Timestamp] {
				heard[p.Timestamp], want = true, append(want, p.Payload[0])
			}
			arrived = append(arrived, slices.Repeat([]*rtp.Packet{p}, 1+r.IntN(2))...)
		}
		for i := 4; i < len(arrived); i += 3 {
			if arrived[i].SequenceNumber-arrived[i-1].SequenceNumber == 1 {
				arrived[i], arrived[i-1] = arrived[i-1], arrived[i]
			}
		}
		events, audio := eventsIn(receive(t, newRx(t, eventFlow), arrived...))
		var got []uint8
		for _, e := range events {
			got = append(got, e.Code)
		}
		require.Equal(t, want, got, "seed %d", seed)
		require.Equal(t, sketch(wantAudio), sketch(audio), "seed %d", seed)
	}
}

func TestEventDoesNotHideLostAudio(t *testing.T) {
	tx := newTx(t, eventFlow)
	require.NoError(t, tx.SendEvent(eventKey(1, 100*ms)))
	_, audio := eventsIn(receiveAll(t, newRx(t, eventFlow), slices.Delete(send(t, tx, numbered(5, 160)...), 4, 5)...))
	require.Equal(t, "1 2 lost 4 5", sketch(audio))
}

func TestEventRefusals(t *testing.T) {
	tx := newTx(t, flowOf(pcmu, format(101, "telephone-event/8000;0-11,66", 0)))
	require.NoError(t, tx.SendEvent(eventKey(66, ms)))
	requireRefusal(t, tx.SendEvent(eventKey(12, ms)), payload.ErrLimit, "RFC 4733 §2.5.1.1")
	requireRefusal(t, tx.SendEvent(eventKey(1, 0)), payload.ErrMalformed, "RFC 4733 §2.3.5")
	requireRefusal(t, tx.SendEvent(payload.TelephoneEvent{Volume: 64, Duration: ms}), payload.ErrMalformed, "RFC 4733 §2.3.4")
	require.ErrorIs(t, newTx(t, eventFlow).SendEvent(eventKey(16, ms)), payload.ErrLimit)
	require.ErrorIs(t, newTx(t, flowOf(pcmu)).SendEvent(eventKey(1, ms)), payload.ErrNoPacketizer)
	_, err := newRx(t, eventFlow).Depacketize(packet(101, 0, 0, fill(1, 5)))
	requireRefusal(t, err, payload.ErrMalformed, "RFC 4733 §2.3")
}

func TestEventOutlivesAnUpdateAndEndsOnDemand(t *testing.T) {
	tx := newTx(t, eventFlow)
	code, ok := payload.DTMFCode('#')
	require.True(t, ok)
	require.NoError(t, tx.SendEvent(eventKey(code, time.Minute)))
	packets := eventSkip(t, tx, 20*ms)
	flushed, err := tx.Update(flowOf(pcma, eventFormat))
	require.NoError(t, err)
	require.Empty(t, flushed)
	packets = append(packets, eventSkip(t, tx, 20*ms)...)
	tx.EndEvent()
	packets = append(packets, tx.Flush()...)
	require.Equal(t, []string{"*0:0b0a00a0", "0:0b0a0140", "0:0b8a0140", "0:0b8a0140", "0:0b8a0140"}, eventReports(packets))
}
