package media

import (
	"testing"
	"time"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/policy"
)

func TestGStreamerVideo(t *testing.T) {
	const (
		count  = 20
		source = "videotestsrc num-buffers=20 horizontal-speed=3 ! video/x-raw,format=I420,width=320,height=240,framerate=30/1 ! "
		annexB = ",stream-format=byte-stream,alignment=au"
	)
	for name, v := range map[string]struct {
		spec, encode, pay, decode string
		verbatim                  bool // the payloader sends just what the encoder wrote
	}{
		"H264": {"H264;packetization-mode=1", "x264enc bframes=2 b-adapt=false key-int-max=10 ! video/x-h264" + annexB,
			"rtph264pay aggregate-mode=zero-latency", "rtph264depay ! video/x-h264" + annexB + " ! avdec_h264", false},
		"H265": {"H265", "x265enc speed-preset=ultrafast key-int-max=10 ! video/x-h265" + annexB,
			"rtph265pay aggregate-mode=zero-latency", "rtph265depay ! video/x-h265" + annexB + " ! avdec_h265", false},
		"VP8": {"VP8", "vp8enc deadline=1 keyframe-max-dist=10", "rtpvp8pay picture-id-mode=15-bit", "rtpvp8depay ! vp8dec", true},
		"VP9": {"VP9", "vp9enc deadline=1 cpu-used=8 keyframe-max-dist=10", "rtpvp9pay picture-id-mode=15-bit", "rtpvp9depay ! vp9dec", true},
	} {
		t.Run(name, func(t *testing.T) {
			c := dial(t, policy.Codecs(v.spec))
			format := c.format(t, name)
			encoded, theirs := gstSend(t, t.TempDir(), source+v.encode, v.pay)
			for _, packet := range theirs {
				packet.PayloadType = format.PayloadType
			}
			want, _ := gstReceive(t, format, theirs, v.decode)
			require.Len(t, want, count)
			require.Greater(t, len(theirs), count, "pictures span packets")

			t.Run("it reads", func(t *testing.T) {
				frames := asFrames(encoded)
				for i := range frames {
					frames[i].Duration = time.Second / 30
				}
				got, _ := gstReceive(t, format, send(t, c.packetizer(t), frames), v.decode)
				requireSameMedia(t, want, got, true)
			})
			t.Run("we read and echo", func(t *testing.T) {
				frames := c.receive(t, theirs)
				require.Len(t, frames, count)
				if v.verbatim {
					requireSameMedia(t, encoded, dataOf(frames), true)
				}
				echo := send(t, c.packetizer(t), frames)
				require.Equal(t, pictureTimes(theirs), pictureTimes(echo))
				got, _ := gstReceive(t, format, echo, v.decode)
				requireSameMedia(t, want, got, true)
			})
		})
	}
}

// pictureTimes returns the timestamp of each marked packet, from that of the first packet.
func pictureTimes(packets []*rtp.Packet) (times []uint32) {
	for _, packet := range packets {
		if packet.Marker {
			times = append(times, packet.Timestamp-packets[0].Timestamp)
		}
	}
	return times
}
