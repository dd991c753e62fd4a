package media

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/pion/rtp"
	"github.com/stretchr/testify/require"

	"github.com/sdpneg/sdpneg/interop/internal/peer"
	"github.com/sdpneg/sdpneg/payload"
	"github.com/sdpneg/sdpneg/policy"
)

// A gstFormat is a format for which GStreamer has both a payloader and a depayloader.
type gstFormat struct {
	spec    string // for the policy
	element string // rtp<element>pay and rtp<element>depay
	options string // of both elements
	source  string // a pipeline that puts out one frame, or one run of samples, a buffer

	input   func(*testing.T) []byte // the file "in", which source reads
	samples bool                    // there are no frames, so either side may cut anywhere
	preSkip uint32                  // ticks by which GStreamer's encoder shortens the first timestamp step
	mtu     int                     // if not 0, it is less than a frame
}

// hiss encodes noise, so that no two frames and no two channels are alike.
func hiss(rate, channels int, encoder string) string {
	return fmt.Sprintf("filesrc location=pcm ! rawaudioparse pcm-format=s16le sample-rate=%d num-channels=%d ! "+
		"audiobuffersplit output-buffer-duration=1/50 ! audioconvert dithering=none ! %s", rate, channels, encoder)
}

// blocks cuts the file "in" into frames, for a codec that GStreamer cannot encode.
// Only its raw parsers give timestamps, so each frame passes as a one-line picture.
func blocks(size int, each time.Duration, caps string) string {
	return fmt.Sprintf("filesrc location=in ! rawvideoparse format=gray8 width=%[1]d height=1 plane-strides=<%[1]d> frame-size=%[1]d framerate=1000/%d ! "+
		"capssetter replace=true join=false caps=%s", size, each.Milliseconds(), caps)
}

func gstFormats() []gstFormat {
	const ms = time.Millisecond
	formats := []gstFormat{
		{spec: "PCMU", element: "pcmu", source: hiss(8000, 1, "mulawenc"), samples: true},
		{spec: "PCMA", element: "pcma", source: hiss(8000, 1, "alawenc"), samples: true},
		{spec: "G722", element: "g722", source: hiss(16000, 1, "avenc_g722"), samples: true},
		{spec: "L8/8000", element: "L8", source: hiss(8000, 1, "audio/x-raw,format=U8"), samples: true},
		{spec: "L8/16000/2", element: "L8", source: hiss(16000, 2, "audio/x-raw,format=U8"), samples: true},
		{spec: "L16/16000", element: "L16", source: hiss(16000, 1, "audio/x-raw,format=S16BE"), samples: true},
		{spec: "L16/44100/2", element: "L16", source: hiss(44100, 2, "audio/x-raw,format=S16BE"), samples: true},
		{spec: "L16/8000/3", element: "L16", source: hiss(8000, 3, "audio/x-raw,format=S16BE,channel-mask=(bitmask)7"), samples: true},
		{spec: "GSM", element: "gsm", source: hiss(8000, 1, "gsmenc")},
		{spec: "AMR;octet-align=1", element: "amr", source: hiss(8000, 1, "amrnbenc")},
		{spec: "AMR-WB;octet-align=1", element: "amr", source: hiss(16000, 1, "voamrwbenc")},
		{spec: "opus", element: "opus", source: hiss(48000, 2, "opusenc"), preSkip: 312},
		{spec: "MPA", element: "mpa", source: hiss(48000, 1, "avenc_mp2 bitrate=64000 ! mpegaudioparse")},
		{spec: "MPA", element: "mpa", source: hiss(48000, 2, "avenc_mp2 bitrate=384000 ! mpegaudioparse"), mtu: 576},
		{spec: "G723", element: "g723", source: blocks(24, 30*ms, "audio/G723,rate=8000,channels=1"), input: g723Frames},
		{spec: "G729", element: "g729", source: blocks(10, 10*ms, "audio/G729,rate=8000,channels=1"), input: anyBits(10)},
		{spec: "iLBC;mode=20", element: "ilbc", source: blocks(38, 20*ms, "audio/x-iLBC,mode=20"), input: anyBits(38)},
		{spec: "iLBC;mode=30", element: "ilbc", source: blocks(50, 30*ms, "audio/x-iLBC,mode=30"), input: anyBits(50)},
		// Siren has the frames of G.722.1 at 16 kbit/s, under a name of its own.
		{spec: "G7221/16000;bitrate=16000", element: "siren", source: hiss(16000, 1, "sirenenc")},
	}
	for _, rate := range []int{16, 24, 32, 40} {
		// With force-aal2 the elements leave the bits alone; TestG726BitOrder has them turned.
		for _, name := range []string{"G726", "AAL2-G726"} {
			formats = append(formats, gstFormat{
				spec: fmt.Sprintf("%s-%d", name, rate), element: "g726", options: "force-aal2=true", samples: true,
				source: hiss(8000, 1, fmt.Sprintf("avenc_g726 bitrate=%d000", rate)),
			})
		}
	}
	return formats
}

func anyBits(size int) func(*testing.T) []byte {
	return func(*testing.T) []byte { return noise(60 * size) }
}

func g723Frames(t *testing.T) []byte {
	return ffmpeg(t, "-c:a", "g723_1", "-b:a", "6300", "-f", "g723_1")
}

// ffmpeg encodes 1.2 s of noise at 8000 Hz, the same in every run.
func ffmpeg(t *testing.T, output ...string) []byte {
	t.Helper()
	input := []string{"-nostdin", "-v", "error", "-f", "lavfi", "-i", "anoisesrc=d=1.2:r=8000:a=0.3:seed=1"}
	return peer.Run(t, "", "ffmpeg", slices.Concat(input, output, []string{"-"})...)
}

// workDir returns a new directory with the file "pcm" that hiss reads.
func workDir(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "pcm"), noise(pcmSize), 0o600))
	return dir
}

// pcmSize is a whole number of 20 ms runs in every layout but 44100 Hz.
const pcmSize = 96000

func TestGStreamerBothWays(t *testing.T) {
	for _, f := range gstFormats() {
		name := f.spec
		if f.mtu != 0 {
			name += " in fragments"
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := f.dial(t, 0)
			frames, packets := f.gstSend(t, c.sender.Send.Formats[0])
			received := c.receive(t, packets)
			require.NotEmpty(t, received)
			received[0].Timestamp -= f.preSkip

			t.Run("we read", func(t *testing.T) {
				requireSameMedia(t, frames, dataOf(received), !f.samples)
				requireUnbroken(t, received, c.sender.Send.Formats[0].ClockRate)
			})
			for _, ptime := range []time.Duration{10 * time.Millisecond, 60 * time.Millisecond} {
				t.Run(fmt.Sprint("it reads ptime ", ptime), func(t *testing.T) {
					c := f.dial(t, ptime)
					ours := send(t, c.packetizer(t), asFrames(frames))
					requireSameTimeline(t, received, c.receive(t, ours))
					if f.mtu != 0 {
						require.Greater(t, len(packets), len(frames), "its fragments")
						require.Greater(t, len(ours), len(frames), "our fragments")
					}
					// A depayloader puts out a packet's frames together.
					requireSameMedia(t, frames, f.gstReceive(t, c.sender.Send.Formats[0], ours), !f.samples && len(ours) >= len(frames))
				})
			}
		})
	}
}

func (f gstFormat) dial(t *testing.T, ptime time.Duration) call {
	t.Helper()
	return dial(t, policy.Codecs(f.spec), policy.PacketTime(ptime), policy.MTU(cmp.Or(f.mtu, policy.DefaultMTU)))
}

func (f gstFormat) gstSend(t *testing.T, format payload.Format) ([][]byte, []*rtp.Packet) {
	t.Helper()
	dir := workDir(t)
	if f.input != nil {
		require.NoError(t, os.WriteFile(filepath.Join(dir, "in"), f.input(t), 0o600))
	}
	return gstSend(t, dir, f.source, fmt.Sprintf("rtp%spay %s pt=%d mtu=%d max-ptime=60000000",
		f.element, f.options, format.PayloadType, cmp.Or(f.mtu, 1400)))
}

func (f gstFormat) gstReceive(t *testing.T, format payload.Format, packets []*rtp.Packet) [][]byte {
	t.Helper()
	depay := fmt.Sprintf("rtp%sdepay %s", f.element, f.options)
	switch f.element {
	case "siren":
		format.Name = "SIREN"
	case "mpa":
		depay += " ! mpegaudioparse" // which joins fragments
	}
	buffers, _ := gstReceive(t, format, packets, depay)
	return buffers
}

// requireSameMedia compares the octets, and if framed is set where they are cut too.
func requireSameMedia(t *testing.T, want, got [][]byte, framed bool) {
	t.Helper()
	wantAll, gotAll := bytes.Join(want, nil), bytes.Join(got, nil)
	require.NotEmpty(t, wantAll)
	require.Equal(t, len(wantAll), len(gotAll), "octets")
	require.True(t, bytes.Equal(wantAll, gotAll), "the octets differ")
	if framed {
		require.Equal(t, len(want), len(got), "frames")
		for i := range want {
			require.Equal(t, want[i], got[i], "frame %d", i)
		}
	}
}

// requireUnbroken checks that each frame lasts until the next. GStreamer works out
// timestamps from nanoseconds, and may round down by a tick.
func requireUnbroken(t *testing.T, frames []payload.Frame, clockRate uint32) {
	t.Helper()
	for i, next := range frames[1:] {
		require.Equal(t, payload.Media, next.Kind, "frame %d", i+1)
		require.InDelta(t, frames[i].Duration.Seconds()*float64(clockRate), next.Timestamp-frames[i].Timestamp, 1.01, "frame %d", i)
	}
}

// requireSameTimeline checks that each of our frames has the time that the other
// sender gave to its first octet, which may lie inside one of their runs of samples.
func requireSameTimeline(t *testing.T, theirs, ours []payload.Frame) {
	t.Helper()
	require.Greater(t, min(len(theirs), len(ours)), 2)
	at, offset := 0, 0 // in theirs
	for i, frame := range ours {
		for ; at < len(theirs) && offset >= len(theirs[at].Data); at++ {
			offset -= len(theirs[at].Data)
		}
		if at+1 >= len(theirs) {
			return // no timestamp tells where their last frame ends
		}
		step := int(theirs[at+1].Timestamp - theirs[at].Timestamp)
		want := int(theirs[at].Timestamp-theirs[0].Timestamp) + step*offset/len(theirs[at].Data)
		require.InDelta(t, want, frame.Timestamp-ours[0].Timestamp, 1, "frame %d", i)
		offset += len(frame.Data)
	}
}
