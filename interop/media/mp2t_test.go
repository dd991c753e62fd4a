package media

import (
	"bytes"
	"testing"
	"time"

	"github.com/sdpneg/sdpneg/policy"
)

func TestGStreamerMP2T(t *testing.T) {
	c := dial(t, policy.Codecs("MP2T"))
	buffers, packets := gstSend(t, workDir(t), hiss(48000, 1, "avenc_mp2 ! mpegaudioparse ! mpegtsmux alignment=1"), "rtpmp2tpay")
	stream := bytes.Join(buffers, nil)

	t.Run("we read", func(t *testing.T) {
		// At the end of a stream, the payloader drops what does not fill a packet.
		const full = 7 * 188
		requireSameMedia(t, [][]byte{stream[:len(stream)/full*full]}, dataOf(c.receive(t, packets)), false)
	})
	t.Run("it reads", func(t *testing.T) {
		frames := asFrames(buffers)
		for i := range frames {
			frames[i].Duration = time.Millisecond
		}
		got, _ := gstReceive(t, c.format(t, "MP2T"), send(t, c.packetizer(t), frames), "rtpmp2tdepay")
		requireSameMedia(t, buffers, got, false)
	})
}
