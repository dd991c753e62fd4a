package mediatype_test

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/mediatype"
)

type path = mediatype.Path

func TestPlanPacketTime(t *testing.T) {
	for _, c := range []struct {
		spec string
		path path
		want time.Duration
	}{
		{"G719", path{}, 20 * ms},
		{"G719", path{PacketTime: 50 * ms}, 40 * ms},
		{"G719", path{PacketTime: 10 * ms}, 20 * ms},
		{"G719", path{PacketTime: 100 * ms, MaxPacketTime: 70 * ms}, 60 * ms},
		{"G719;CBR=128000", path{PacketTime: 200 * ms, MaxPayload: 2 + 4*320}, 80 * ms},
		{"G719;CBR=128000", path{PacketTime: 200 * ms, MaxPayload: 1 + 4*320}, 60 * ms},
		{"G7221/32000;bitrate=48000", path{PacketTime: time.Second, MaxPayload: 1460}, 240 * ms}, // 12 × 120 octets
		{"GSM-HR-08", path{PacketTime: 200 * ms, MaxPayload: 3 * 15}, 60 * ms},
		{"PCMU", path{PacketTime: 25 * ms, MaxPayload: math.MaxInt}, 25 * ms},
		{"PCMU", path{MaxPacketTime: 10 * ms}, 10 * ms},
		{"PCMU", path{AS: 64000, Headers: 40}, 20 * ms},
		{"L16/44100/2", path{MaxPayload: 1460}, 8 * ms}, // 176.4 octets a ms
		{"X-new/8000", path{PacketTime: 30 * ms, MaxPayload: 100}, 30 * ms},
		{"H261", path{PacketTime: 30 * ms}, 0},
		{"CN/8000", path{PacketTime: 30 * ms}, 0},
	} {
		plan, err := spec(t, c.spec).Plan(c.path)
		require.NoError(t, err)
		assert.Equal(t, c.want, plan.PacketTime, "%s over %+v", c.spec, c.path)
	}
}

// At 20 ms, 40 octets of header cost 16000 bit/s.
func TestPlanBitrates(t *testing.T) {
	for _, c := range []struct {
		spec            string
		path            path
		left, low, high int
	}{
		{"G719", path{}, 0, 32000, 128000},
		{"G719", path{TIAS: 64000, Headers: 40}, 64000, 32000, 64000},
		{"G719", path{AS: 64000, Headers: 40}, 48000, 32000, 48000},
		{"G719", path{AS: 64000, Headers: 40, PacketTime: 60 * ms}, 58666, 32000, 56000}, // rounded as in RFC 3890 §6.4
		{"G719", path{AS: 80000, TIAS: 50000, Headers: 40}, 50000, 32000, 48000},
		{"G719", path{AS: 60000, TIAS: 50000, Headers: 40}, 44000, 32000, 44000},
		{"G719/48000/2", path{TIAS: 128000}, 128000, 32000, 64000},
		{"G719/48000/6", path{MaxPayload: 1460}, 0, 32000, 96000}, // 6 × 240 octets
		{"G719", path{Bitrates: []int{64000, 50000, 48000}}, 0, 48000, 64000},
		{"G719;CBR=64000", path{AS: 80000, Headers: 40}, 64000, 64000, 64000},
	} {
		plan, err := spec(t, c.spec).Plan(c.path)
		require.NoError(t, err)
		assert.Equal(t, []int{c.left, c.low, c.high}, []int{plan.MaxBitrate, plan.Bitrates[0], plan.Bitrates[len(plan.Bitrates)-1]},
			"%s over %+v", c.spec, c.path)
	}
}

func TestPlanRefuses(t *testing.T) {
	for _, c := range []struct {
		spec string
		path path
		want string
	}{
		{"G723", path{MaxPacketTime: 20 * ms}, "at least 30ms, and maxptime is 20ms (RFC 8866 §6.5)"},
		{"PCMU", path{MaxPacketTime: ms / 2}, "at least 1ms"},
		{"G719/48000/6;CBR=128000", path{MaxPayload: 1460}, "does not fit in 1460 octets"},
		{"L16/192000/8", path{MaxPayload: 1460}, "does not fit in 1460 octets"},
		{"G719;CBR=64000", path{AS: 79000, Headers: 40}, "needs 64000 bit/s, and b= leaves 63000 (RFC 5404 §7.2.1)"},
		{"G719/48000/2;CBR=64000", path{TIAS: 127999}, "needs 128000 bit/s"},
		{"G719", path{AS: 16000, Headers: 40}, "needs 32000 bit/s"},
		{"G719;CBR=64000", path{Bitrates: []int{48000}}, "cannot encode"},
		{"G719", path{Bitrates: []int{50000}}, "none of the rates"},
	} {
		_, err := spec(t, c.spec).Plan(c.path)
		assert.ErrorContains(t, typed(t, err), c.want)
	}
}
