package media

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/policy"
)

// sendRED sends frames of the codec inside RED, each with that many copies.
func sendRED(t *testing.T, c call, copies int, frames [][]byte) []*rtp.Packet {
	t.Helper()
	tx := c.packetizer(t)
	_, err := tx.Use(c.format(t, "RED").PayloadType)
	require.NoError(t, err)
	require.NoError(t, tx.SetRedundancy(copies))
	return send(t, tx, asFrames(frames))
}

// lose takes out two packets, whose frames only the redundancy can bring back.
func lose(packets []*rtp.Packet) []*rtp.Packet {
	return slices.Concat(packets[:5], packets[6:12], packets[13:])
}

func TestGStreamerRED(t *testing.T) {
	c := dial(t, policy.Codecs("opus", "red/48000/2"))
	opus, red := c.format(t, "opus"), c.format(t, "RED")
	frames, packets := gstSend(t, workDir(t), hiss(48000, 2, "opusenc"),
		fmt.Sprintf("rtpopuspay pt=%d ! rtpredenc pt=%d distance=1 allow-no-red-blocks=true", opus.PayloadType, red.PayloadType))

	// The encoder's pre-skip makes the second frame start 312 ticks before the first ends.
	t.Run("we read", func(t *testing.T) {
		require.Equal(t, red.PayloadType, packets[1].PayloadType)
		requireSameMedia(t, frames, dataOf(c.receive(t, lose(packets))), true)
	})
	t.Run("it reads", func(t *testing.T) {
		got, _ := gstReceive(t, opus, lose(sendRED(t, c, 1, frames)), fmt.Sprintf("rtpreddec pt=%d ! rtpopusdepay", red.PayloadType))
		requireSameMedia(t, frames, got, true)
	})
}

func TestTsharkReadsRED(t *testing.T) {
	c := dial(t, policy.Codecs("PCMA", "red/8000"))
	red := c.format(t, "RED").PayloadType
	packets := sendRED(t, c, 1, slices.Collect(slices.Chunk(noise(3*160), 160)))

	got := dissect(t, packets, []string{"-d", fmt.Sprintf("rtp.pt==%d,rtp_rfc2198", red)},
		"rtp.p_type", "rtp.follow", "rtp.timestamp-offset", "rtp.block-length")
	require.Equal(t, []string{
		fmt.Sprintf("%d,8 0", red),
		fmt.Sprintf("%d,8,8 1,0 160 160", red),
		fmt.Sprintf("%d,8,8 1,0 160 160", red),
	}, got)
}
