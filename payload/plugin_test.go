package payload_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
	"github.com/sdpneg/sdpneg/payload"
)

// halves is a format that sends each 20 ms frame in two packets.
type halves struct {
	first []byte
	open  bool
}

func (*halves) Check(payload.Frame) (uint32, error) { return 160, nil }
func (*halves) Flush(*payload.Output)               {}

func (*halves) Pack(out *payload.Output, f payload.Frame) {
	half := len(f.Data) / 2
	copy(out.Add(f.Timestamp, false, half), f.Data)
	copy(out.Add(f.Timestamp, true, len(f.Data)-half), f.Data[half:])
}

func (*halves) Unpack(dst []payload.Frame, _ *rtp.Packet) ([]payload.Frame, error) { return dst, nil }

func (h *halves) Assemble(dst []payload.Frame, p *rtp.Packet, afterLoss bool) []payload.Frame {
	complete := p.Marker && h.open && !afterLoss
	if h.open = !p.Marker; h.open {
		h.first = h.first[:0]
	}
	if h.open || complete {
		h.first = append(h.first, p.Payload...)
	}
	if !complete {
		return dst
	}
	return append(dst, payload.Frame{Data: h.first, Timestamp: p.Timestamp, Duration: 20 * ms, PayloadType: p.PayloadType})
}

// beeps is a companion that sends events beside the media.
type beeps struct{}

func (beeps) Check(payload.Frame) (uint32, error) { return 0, nil }
func (beeps) Flush(*payload.Output)               {}

func (beeps) Pack(out *payload.Output, f payload.Frame) {
	copy(out.Add(f.Timestamp, false, len(f.Data)), f.Data)
}

func (beeps) Unpack(dst []payload.Frame, p *rtp.Packet) ([]payload.Frame, error) {
	return append(dst, payload.Frame{Kind: payload.Event, Data: p.Payload, Timestamp: p.Timestamp, PayloadType: p.PayloadType}), nil
}

func pluginFlow() payload.Flow {
	codecs, err := payload.Builtin().With(
		payload.Codec{
			Type:        mediatype.Type{Name: "Halves", Kinds: []mediatype.Kind{mediatype.Audio}, ClockRates: []uint32{8000}},
			NewPacker:   func(payload.Setup) (payload.Packer, error) { return new(halves), nil },
			NewUnpacker: func(payload.Setup) (payload.Unpacker, error) { return new(halves), nil },
		},
		payload.Codec{
			Type:        mediatype.Type{Name: "beeps", Kinds: []mediatype.Kind{mediatype.Audio}, ClockRates: []uint32{8000}, Companion: mediatype.PerClock},
			Kinds:       []payload.Kind{payload.Event},
			NewPacker:   func(payload.Setup) (payload.Packer, error) { return beeps{}, nil },
			NewUnpacker: func(payload.Setup) (payload.Unpacker, error) { return beeps{}, nil },
		},
	)
	if err != nil {
		panic(err)
	}
	flow := payload.Flow{Codecs: codecs}
	for i, spec := range []string{"beeps/8000", "halves/8000", "PCMU"} {
		f, err := codecs.Types().Parse(spec)
		if err != nil {
			panic(err)
		}
		flow.Formats = append(flow.Formats, payload.Format{Mapping: mediatype.Mapping{PayloadType: uint8(100 + i), Format: f}})
	}
	return flow
}

var _ = addCases(formatCase{name: "fragments", flow: pluginFlow(), frame: func(r *rand.Rand) payload.Frame { return media(r.Int(), 9) }})

func TestWithLeavesTheSetAlone(t *testing.T) {
	require.True(t, pluginFlow().Codecs.Packetizes("HALVES"))
	require.False(t, payload.Builtin().Packetizes("halves"))
	require.True(t, payload.Builtin().Packetizes("g719"))
	require.False(t, payload.Builtin().Packetizes("H261"))
	_, err := payload.Builtin().With(payload.Codec{})
	require.Error(t, err)
}

func TestALostFragmentLosesItsFrame(t *testing.T) {
	packets := slices.Delete(sendAll(t, newTx(t, pluginFlow()), numbered(4, 8)...), 2, 3)
	require.Equal(t, "1 lost 3 4", sketch(receive(t, newRx(t, pluginFlow()), packets...)))
}

func TestACompanionSharesTheStream(t *testing.T) {
	tx := newTx(t, pluginFlow())
	_, err := tx.Use(100)
	require.ErrorIs(t, err, payload.ErrNoPacketizer)
	_, err = tx.Use(102)
	require.NoError(t, err)
	packets := sendAll(t, tx, media(1, 80), payload.Frame{Kind: payload.Event, Data: fill(5, 4)}, media(2, 160))
	require.Equal(t, "0@0:102/80 1@80:100/4 2@80:102/160", headers(packets))
	require.Equal(t, "1 event 2", sketch(receive(t, newRx(t, pluginFlow()), packets...)))
}
