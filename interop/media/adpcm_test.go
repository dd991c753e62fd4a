package media

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/peer"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// ffmpeg has an encoder for each bit order, and the same audio gives both the same codewords.
func TestG726BitOrder(t *testing.T) {
	for bits := 2; bits <= 5; bits++ {
		t.Run(fmt.Sprint("G726-", 8*bits), func(t *testing.T) {
			t.Parallel()
			encode := func(codec string) []byte {
				return ffmpeg(t, "-c:a", codec, "-code_size", strconv.Itoa(bits), "-b:a", strconv.Itoa(8000*bits), "-f", codec)
			}
			rfc3551, aal2 := encode("g726le"), encode("g726")
			require.NotEqual(t, rfc3551, aal2)

			data := bytes.Clone(rfc3551)
			require.NoError(t, payload.G726ToAAL2(data, bits))
			require.True(t, bytes.Equal(aal2, data), "to AAL2")
			require.NoError(t, payload.G726FromAAL2(data, bits))
			require.True(t, bytes.Equal(rfc3551, data), "from AAL2")
		})
	}
}

// Without force-aal2, GStreamer turns the AAL2 order of its codec to that of RFC 3551 and back.
// With 3 and 5 bits, version 1.22 does not get its own input back, so it is no judge of those.
func TestGStreamerTurnsG726(t *testing.T) {
	for _, bits := range []int{2, 4} {
		f := gstFormat{
			spec: fmt.Sprint("G726-", 8*bits), element: "g726", options: "force-aal2=false",
			source: hiss(8000, 1, fmt.Sprint("avenc_g726 bitrate=", 8000*bits)),
		}
		t.Run(f.spec, func(t *testing.T) {
			t.Parallel()
			c := f.dial(t, 0)
			aal2, packets := f.gstSend(t, c.format(t, f.spec))

			t.Run("we read", func(t *testing.T) {
				got := dataOf(c.receive(t, packets))
				for _, data := range got {
					require.NoError(t, payload.G726ToAAL2(data, bits))
				}
				requireSameMedia(t, aal2, got, false)
			})
			t.Run("it reads", func(t *testing.T) {
				data := bytes.Join(aal2, nil)
				require.NoError(t, payload.G726FromAAL2(data, bits))
				ours := send(t, c.packetizer(t), []payload.Frame{{Data: data}})
				requireSameMedia(t, aal2, f.gstReceive(t, c.format(t, f.spec), ours), false)
			})
		})
	}
}

// spandsp makes the payloads of DVI4 and VDVI, but no RTP. Our frames are DVI4 blocks in both.
func TestSpandsp(t *testing.T) {
	const samples = 160
	dir := t.TempDir()
	adpcm := buildADPCM(t, dir)
	run := func(t *testing.T, variant, action string, input []byte) []byte {
		require.NoError(t, os.WriteFile(filepath.Join(dir, "in"), input, 0o600))
		peer.Run(t, dir, adpcm, variant, action, "in", "out")
		return readFile(t, filepath.Join(dir, "out"))
	}
	pcm := ffmpeg(t, "-f", "s16le")
	dvi4 := run(t, "dvi4", "encode", pcm)

	for _, variant := range []string{"dvi4", "vdvi"} {
		t.Run(variant, func(t *testing.T) {
			c := dial(t, policy.Codecs(variant+"/8000"))
			var theirs []*rtp.Packet
			for i, block := range splitBlocks(run(t, variant, "encode", pcm)) {
				theirs = append(theirs, &rtp.Packet{Payload: block, Header: rtp.Header{
					Version: 2, PayloadType: c.format(t, variant).PayloadType, SequenceNumber: uint16(i), Timestamp: uint32(i * samples),
				}})
			}
			requireSameMedia(t, splitBlocks(dvi4), dataOf(c.receive(t, theirs)), true)

			ours := send(t, c.packetizer(t), asFrames(splitBlocks(dvi4)))
			requireSamePackets(t, theirs, ours)
			var blocks []byte
			for _, packet := range ours {
				blocks = slices.Concat(blocks, []byte{byte(len(packet.Payload))}, packet.Payload)
			}
			require.True(t, bytes.Equal(run(t, "dvi4", "decode", dvi4), run(t, variant, "decode", blocks)), "the decoded audio differs")
		})
	}
}

func buildADPCM(t *testing.T, dir string) string {
	t.Helper()
	peer.Require(t, "gcc")
	if _, err := peer.Output(t.Context(), dir, "gcc", "-E", "-include", "spandsp/telephony.h", "-xc", os.DevNull); err != nil {
		peer.Missing(t, "spandsp")
	}
	program := filepath.Join(dir, "adpcm")
	peer.Run(t, "testdata", "gcc", "-o", program, "adpcm.c", "-lspandsp")
	return program
}

// splitBlocks cuts up blocks that each follow an octet with their length.
func splitBlocks(data []byte) (blocks [][]byte) {
	for len(data) > 0 {
		end := 1 + int(data[0])
		blocks, data = append(blocks, data[1:end]), data[end:]
	}
	return blocks
}
