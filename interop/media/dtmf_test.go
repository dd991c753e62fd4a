package media

import (
	"fmt"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// pressKeys sends the 16 keys during PCMU, each for 60 ms and with a volume of 10
// more than its code. It returns their format and packets, without the audio.
func pressKeys(t *testing.T) (payload.Format, []*rtp.Packet) {
	t.Helper()
	c := dial(t, policy.Codecs("PCMU", "telephone-event/8000"))
	format, tx := c.format(t, "telephone-event"), c.packetizer(t)
	var packets []*rtp.Packet
	for code := range uint8(16) {
		require.NoError(t, tx.SendEvent(payload.TelephoneEvent{Code: code, Volume: 10 + code, Duration: 60 * time.Millisecond}))
		packets = append(packets, send(t, tx, slices.Repeat([]payload.Frame{{Data: noise(160)}}, 10))...)
	}
	return format, slices.DeleteFunc(packets, func(p *rtp.Packet) bool { return p.PayloadType != format.PayloadType })
}

func TestGStreamerReadsDTMF(t *testing.T) {
	format, packets := pressKeys(t)
	tones, bus := gstReceive(t, format, packets, "rtpdtmfdepay")

	var want, got []string
	for code := range 16 {
		want = append(want, fmt.Sprintf("number=(int)%d, volume=(int)%d", code, 10+code))
	}
	for _, match := range regexp.MustCompile(`dtmf-event, (number=\S+ volume=[^,]+)`).FindAllStringSubmatch(bus, -1) {
		got = append(got, match[1])
	}
	require.Equal(t, want, got)
	require.Equal(t, 16*480*2, len(slices.Concat(tones...)), "octets of 16-bit tone")
}

func TestTsharkReadsDTMF(t *testing.T) {
	format, packets := pressKeys(t)
	var want []string
	for code := range 16 {
		// Marker, end bit and duration. The last report goes out three times (RFC 4733 §2.5.1.4).
		for _, report := range []string{"1 0 160", "0 0 320", "0 1 480", "0 1 480", "0 1 480"} {
			want = append(want, fmt.Sprintf("%d %d %s", code, 10+code, report))
		}
	}
	require.Equal(t, want, dissect(t, packets, []string{"-d", fmt.Sprintf("rtp.pt==%d,rtpevent", format.PayloadType)},
		"rtpevent.event_id", "rtpevent.volume", "rtp.marker", "rtpevent.end_of_event", "rtpevent.duration"))
}
