package diago

import (
	"net"
	"os"
	"testing"
	"time"

	"github.com/emiago/diago/media"
	"github.com/emiago/diago/media/sdp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// codecs are those of sdpneg's policy in the same benchmark.
var codecs = []media.Codec{
	{Name: "G719", PayloadType: 96, SampleRate: 48000, SampleDur: 20 * time.Millisecond, NumChannels: 1},
	{Name: "G7221", PayloadType: 97, SampleRate: 16000, SampleDur: 20 * time.Millisecond, NumChannels: 1, FMTP: "bitrate=32000"},
	{Name: "G7221", PayloadType: 98, SampleRate: 32000, SampleDur: 20 * time.Millisecond, NumChannels: 1, FMTP: "bitrate=48000"},
	media.CodecAudioG722, media.CodecAudioUlaw, media.CodecAudioAlaw, media.CodecTelephoneEvent8000,
}

var local = net.UDPAddr{IP: net.IPv4(192, 0, 2, 20), Port: 6004}

func offer(tb testing.TB, name string) []byte {
	tb.Helper()
	data, err := os.ReadFile("../../negotiate/testdata/bench/" + name + ".sdp")
	require.NoError(tb, err)
	return data
}

// answer leaves out MediaSession.Init, which would open sockets.
func answer(tb testing.TB, offer []byte) []byte {
	session := media.MediaSession{Codecs: codecs, Mode: sdp.ModeSendrecv, Laddr: local}
	if err := session.RemoteSDP(offer, false); err != nil {
		tb.Fatal(err)
	}
	return session.LocalSDP(true)
}

func TestTheTimedJobNegotiates(t *testing.T) {
	assert.Contains(t, string(answer(t, offer(t, "sip"))), "m=audio 6004 RTP/AVP 9 0 8 101\r\n")
	assert.Contains(t, string(answer(t, offer(t, "room"))), "m=audio 6004 RTP/AVP 107 115 ")
}

func BenchmarkDiago(b *testing.B) {
	for _, name := range []string{"sip", "room"} {
		body := offer(b, name)
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				answer(b, body)
			}
		})
	}
}
